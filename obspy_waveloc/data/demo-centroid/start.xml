<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/bda3baad-ef66-43a8-9f9b-9a9c32ae0b58">
    <event publicID="smi:local/start">
      <origin publicID="smi:local/55d2b331-87f6-45c4-b222-6da7e7d8d7ea">
        <time>
          <value>2024-05-01T03:10:36.387623Z</value>
        </time>
        <latitude>
          <value>-32.96040051170087</value>
        </latitude>
        <longitude>
          <value>71.16431517140856</value>
        </longitude>
        <depth>
          <value>10000.0</value>
        </depth>
        <type>hypocenter</type>
      </origin>
    </event>
  </eventParameters>
</q:quakeml>
