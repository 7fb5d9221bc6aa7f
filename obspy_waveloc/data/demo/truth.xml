<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/8edbd0e3-d1a0-4452-ad02-111564154faa">
    <event publicID="smi:local/ev03">
      <preferredOriginID>smi:local/84af27b1-872d-42d2-976c-ddf43c4c32a4</preferredOriginID>
      <origin publicID="smi:local/84af27b1-872d-42d2-976c-ddf43c4c32a4">
        <time>
          <value>2024-03-01T02:10:34.763000Z</value>
        </time>
        <latitude>
          <value>-38.716271372298344</value>
        </latitude>
        <longitude>
          <value>179.91080455626891</value>
        </longitude>
        <depth>
          <value>6010.0</value>
        </depth>
      </origin>
    </event>
  </eventParameters>
</q:quakeml>
