<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/96554de2-4028-4969-a095-b351aae3f5e0">
    <event publicID="smi:local/ev04">
      <preferredMagnitudeID>smi:local/021e4412-da21-43fa-ab4c-cf9ad4884435</preferredMagnitudeID>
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
      <origin publicID="smi:local/f09d0c96-0cce-4e62-9532-146ed4cf534a">
        <time>
          <value>2024-05-01T03:10:35.100000Z</value>
        </time>
        <latitude>
          <value>-32.83739533366492</value>
        </latitude>
        <longitude>
          <value>71.10527925548611</value>
        </longitude>
        <depth>
          <value>11400.0</value>
        </depth>
        <type>centroid</type>
      </origin>
      <magnitude publicID="smi:local/021e4412-da21-43fa-ab4c-cf9ad4884435">
        <mag>
          <value>4.55</value>
        </mag>
        <type>Mw</type>
      </magnitude>
      <focalMechanism publicID="smi:local/265ae056-03c4-4445-8c15-a35f599cd855">
        <momentTensor publicID="smi:local/37563e31-627e-4353-a316-e9d5a3a86cc8">
          <derivedOriginID>smi:local/f09d0c96-0cce-4e62-9532-146ed4cf534a</derivedOriginID>
          <scalarMoment>
            <value>8413951416451930.0</value>
          </scalarMoment>
          <tensor>
            <Mrr>
              <value>1895513310969512.5</value>
            </Mrr>
            <Mtt>
              <value>976906440368369.4</value>
            </Mtt>
            <Mpp>
              <value>-2872419751337881.5</value>
            </Mpp>
            <Mrt>
              <value>5163166983063141.0</value>
            </Mrt>
            <Mrp>
              <value>6119285103353775.0</value>
            </Mrp>
            <Mtp>
              <value>-539980463264032.4</value>
            </Mtp>
          </tensor>
        </momentTensor>
      </focalMechanism>
    </event>
  </eventParameters>
</q:quakeml>
