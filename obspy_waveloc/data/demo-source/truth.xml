<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/fcdc888c-5611-417e-ad43-65c867eb37b7">
    <event publicID="smi:local/1824469c-0312-4759-80cd-4d67cc93b512">
      <preferredOriginID>smi:local/7951d2f6-70a5-45b2-a64c-0a096b4fcf5f</preferredOriginID>
      <preferredMagnitudeID>smi:local/51e3ac35-af13-49ee-8c30-fc9b5e5ce950</preferredMagnitudeID>
      <preferredFocalMechanismID>smi:local/95625c66-b2e0-4c3d-a8b3-14d833be768a</preferredFocalMechanismID>
      <origin publicID="smi:local/7951d2f6-70a5-45b2-a64c-0a096b4fcf5f">
        <time>
          <value>2024-03-01T12:00:00.934000Z</value>
        </time>
        <latitude>
          <value>38.28993578820822</value>
        </latitude>
        <longitude>
          <value>22.062635826231233</value>
        </longitude>
        <depth>
          <value>5053.027502721642</value>
        </depth>
      </origin>
      <magnitude publicID="smi:local/51e3ac35-af13-49ee-8c30-fc9b5e5ce950">
        <mag>
          <value>2.5</value>
        </mag>
        <type>Mw</type>
        <originID>smi:local/7951d2f6-70a5-45b2-a64c-0a096b4fcf5f</originID>
      </magnitude>
      <focalMechanism publicID="smi:local/95625c66-b2e0-4c3d-a8b3-14d833be768a">
        <nodalPlanes>
          <nodalPlane1>
            <strike>
              <value>264.10734954113695</value>
            </strike>
            <dip>
              <value>58.03805403216794</value>
            </dip>
            <rake>
              <value>118.52508240991398</value>
            </rake>
          </nodalPlane1>
          <nodalPlane2>
            <strike>
              <value>38.35083488809166</value>
            </strike>
            <dip>
              <value>41.8055846382251</value>
            </dip>
            <rake>
              <value>52.571005131879964</value>
            </rake>
          </nodalPlane2>
        </nodalPlanes>
        <momentTensor publicID="smi:local/21f4f5d8-9215-46f0-87ea-492a4988f826">
          <derivedOriginID>smi:local/7951d2f6-70a5-45b2-a64c-0a096b4fcf5f</derivedOriginID>
          <momentMagnitudeID>smi:local/51e3ac35-af13-49ee-8c30-fc9b5e5ce950</momentMagnitudeID>
          <scalarMoment>
            <value>7079457843841.374</value>
          </scalarMoment>
          <tensor>
            <Mrr>
              <value>5586934354696.398</value>
            </Mrr>
            <Mtt>
              <value>-4942226838175.529</value>
            </Mtt>
            <Mpp>
              <value>-644707516520.8696</value>
            </Mpp>
            <Mrt>
              <value>-2903406686908.4663</value>
            </Mrt>
            <Mrp>
              <value>1499464328385.1702</value>
            </Mrp>
            <Mtp>
              <value>-3378315409827.6333</value>
            </Mtp>
          </tensor>
        </momentTensor>
      </focalMechanism>
    </event>
  </eventParameters>
</q:quakeml>
