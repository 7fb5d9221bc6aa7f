<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/0913d855-87da-4f42-88dd-079c22f42a72">
    <event publicID="smi:local/9e8b9c5f-36d4-4e62-b931-cdbd4ca35702">
      <origin publicID="smi:local/b32b4166-5cb1-410b-8fd1-be8b327592a6">
        <time>
          <value>2024-03-01T00:00:28.045812Z</value>
        </time>
        <latitude>
          <value>37.48643216250254</value>
        </latitude>
        <longitude>
          <value>87.36062653897699</value>
        </longitude>
        <depth>
          <value>7095.4598901737745</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/08b6af25-dd77-4bea-8820-47f978caa882">
      <origin publicID="smi:local/1ed658bc-feeb-4d24-bab4-8f636b693384">
        <time>
          <value>2024-03-01T00:00:54.301576Z</value>
        </time>
        <latitude>
          <value>37.47478518092651</value>
        </latitude>
        <longitude>
          <value>87.33448633360675</value>
        </longitude>
        <depth>
          <value>7231.301605984277</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/b728234f-fc45-4fc5-8fa4-5c44f1faea00">
      <origin publicID="smi:local/4e3e36f6-3f87-4c9e-aa0d-9dcdb72f74b3">
        <time>
          <value>2024-03-01T00:01:19.870846Z</value>
        </time>
        <latitude>
          <value>37.49881891272644</value>
        </latitude>
        <longitude>
          <value>87.3593552832291</value>
        </longitude>
        <depth>
          <value>5664.559234453831</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/2706c177-f317-4fb8-9c6b-abeab730b03f">
      <origin publicID="smi:local/31807732-f233-4cc7-a8cb-a32e854aa16e">
        <time>
          <value>2024-03-01T00:01:41.278511Z</value>
        </time>
        <latitude>
          <value>37.46377611851916</value>
        </latitude>
        <longitude>
          <value>87.3535601893545</value>
        </longitude>
        <depth>
          <value>9297.13852517106</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/49ac78a4-fd7a-4138-a078-d148d2e2e397">
      <origin publicID="smi:local/4fe14754-3a86-487f-8f17-6947c27ded6c">
        <time>
          <value>2024-03-01T00:02:05.710933Z</value>
        </time>
        <latitude>
          <value>37.49814151893986</value>
        </latitude>
        <longitude>
          <value>87.34926393180811</value>
        </longitude>
        <depth>
          <value>5293.384473451212</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/0e5d262c-6ebf-46ea-a964-72ecdbcfc722">
      <origin publicID="smi:local/e827b1e6-0dbe-4cd8-855b-62746b07510b">
        <time>
          <value>2024-03-01T00:02:21.671523Z</value>
        </time>
        <latitude>
          <value>37.50458167061129</value>
        </latitude>
        <longitude>
          <value>87.38242656300487</value>
        </longitude>
        <depth>
          <value>6045.033522251464</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/6f2caf6f-ff89-4ff0-b5e9-f12d644879ed">
      <origin publicID="smi:local/2fc67553-fee7-4eee-917c-1a636fbe9d53">
        <time>
          <value>2024-03-01T00:02:50.357303Z</value>
        </time>
        <latitude>
          <value>37.484990454344214</value>
        </latitude>
        <longitude>
          <value>87.38551503376627</value>
        </longitude>
        <depth>
          <value>8356.059438032296</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/647dad0a-83d6-4038-9ea2-5e2059af7ceb">
      <origin publicID="smi:local/882417cb-f174-45c9-8420-ff07100965ff">
        <time>
          <value>2024-03-01T00:03:19.074146Z</value>
        </time>
        <latitude>
          <value>37.48746316473135</value>
        </latitude>
        <longitude>
          <value>87.38351729733375</value>
        </longitude>
        <depth>
          <value>7993.284657086143</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/97add8a6-1b1d-4608-96f9-0974ffcf9fec">
      <origin publicID="smi:local/3f987b27-d920-4f79-bcb0-1abdd673a719">
        <time>
          <value>2024-03-01T00:03:26.855276Z</value>
        </time>
        <latitude>
          <value>37.46396078746131</value>
        </latitude>
        <longitude>
          <value>87.33614915362025</value>
        </longitude>
        <depth>
          <value>8506.030517350291</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/e51bcb0e-cc90-495b-8a90-716bf2b36887">
      <origin publicID="smi:local/36d4c1c6-96ed-44a7-bd2d-1b15030071e9">
        <time>
          <value>2024-03-01T00:04:03.263872Z</value>
        </time>
        <latitude>
          <value>37.481074405685746</value>
        </latitude>
        <longitude>
          <value>87.32790350196471</value>
        </longitude>
        <depth>
          <value>6242.048503301367</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/169374f1-3dfa-4fb1-91b1-1b0fc051bc43">
      <origin publicID="smi:local/b1ea99d8-8308-4057-83c8-eb032b2d12cb">
        <time>
          <value>2024-03-01T00:04:26.096357Z</value>
        </time>
        <latitude>
          <value>37.48850458702715</value>
        </latitude>
        <longitude>
          <value>87.33901035738559</value>
        </longitude>
        <depth>
          <value>5909.141829444814</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/03bd4f23-0ee6-42dd-9f8a-0f44d830af09">
      <origin publicID="smi:local/7df098bb-e5b8-467e-b1c2-aa4d75b55bef">
        <time>
          <value>2024-03-01T00:04:45.397799Z</value>
        </time>
        <latitude>
          <value>37.48735160450234</value>
        </latitude>
        <longitude>
          <value>87.41095423874545</value>
        </longitude>
        <depth>
          <value>9218.30062577673</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/b3bdaddb-c8ac-489e-9a30-c908160d5c53">
      <origin publicID="smi:local/abe17ca3-c54b-497e-bfbb-93848287f5f5">
        <time>
          <value>2024-03-01T00:05:07.741602Z</value>
        </time>
        <latitude>
          <value>37.4620753339072</value>
        </latitude>
        <longitude>
          <value>87.34414050210637</value>
        </longitude>
        <depth>
          <value>9068.991713826801</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/d0493f0a-02e5-4069-8cc1-562a6e2abb89">
      <origin publicID="smi:local/1ccf94bd-6dc0-4eb1-84d4-1775341fc815">
        <time>
          <value>2024-03-01T00:05:37.276674Z</value>
        </time>
        <latitude>
          <value>37.48331933129821</value>
        </latitude>
        <longitude>
          <value>87.40344054582197</value>
        </longitude>
        <depth>
          <value>9333.88946759386</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/e5437b39-4957-468b-b6c2-3a0e8836aaae">
      <origin publicID="smi:local/debee419-fcdb-4df2-bf04-11f24f5b68ce">
        <time>
          <value>2024-03-01T00:05:49.042612Z</value>
        </time>
        <latitude>
          <value>37.51071141939474</value>
        </latitude>
        <longitude>
          <value>87.39282756604122</value>
        </longitude>
        <depth>
          <value>5824.3197336418125</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/eebb2726-e525-404e-abf8-1e0404aefc41">
      <origin publicID="smi:local/97324ef4-6e43-4bb9-a792-55cacc61caf4">
        <time>
          <value>2024-03-01T00:06:12.265743Z</value>
        </time>
        <latitude>
          <value>37.48171372243584</value>
        </latitude>
        <longitude>
          <value>87.3765533560974</value>
        </longitude>
        <depth>
          <value>8323.511498240769</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/22cc765f-b02c-4d8e-bbec-e41a04a6ab54">
      <origin publicID="smi:local/72470193-8071-402d-9146-65733259f369">
        <time>
          <value>2024-03-01T00:06:46.284446Z</value>
        </time>
        <latitude>
          <value>37.496283151686036</value>
        </latitude>
        <longitude>
          <value>87.35427366271446</value>
        </longitude>
        <depth>
          <value>5721.216631742694</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/0e559073-6314-47bb-92d9-327f052ff967">
      <origin publicID="smi:local/8702ce79-5e24-47b8-b50f-b6695729659a">
        <time>
          <value>2024-03-01T00:07:15.853404Z</value>
        </time>
        <latitude>
          <value>37.479706918201416</value>
        </latitude>
        <longitude>
          <value>87.33273241970396</value>
        </longitude>
        <depth>
          <value>6607.534828741314</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/2d64fd0c-53c7-4d3d-9e20-bc528477bebf">
      <origin publicID="smi:local/2e6c0f3c-70c7-4cf1-9a72-dad93e4a05bf">
        <time>
          <value>2024-03-01T00:07:39.582938Z</value>
        </time>
        <latitude>
          <value>37.48704392352406</value>
        </latitude>
        <longitude>
          <value>87.3208823374613</value>
        </longitude>
        <depth>
          <value>5268.871882765488</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/f6e5ac73-bd7e-4a9c-8c25-50640d407eb2">
      <origin publicID="smi:local/fdec255a-f03c-48f3-a52f-e81ca2254ea2">
        <time>
          <value>2024-03-01T00:07:55.145796Z</value>
        </time>
        <latitude>
          <value>37.48725257818642</value>
        </latitude>
        <longitude>
          <value>87.3840442486611</value>
        </longitude>
        <depth>
          <value>8039.9547470015</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/6f6b3dfd-6a0f-4c26-a195-15833b546c16">
      <origin publicID="smi:local/63363903-ef0c-45a3-abbc-8b71b1cb7ea5">
        <time>
          <value>2024-03-01T00:08:20.383211Z</value>
        </time>
        <latitude>
          <value>37.4751831851911</value>
        </latitude>
        <longitude>
          <value>87.35620783897872</value>
        </longitude>
        <depth>
          <value>8148.379919066684</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/40160214-b127-46fe-8913-ecf28401f483">
      <origin publicID="smi:local/a3b79d4c-8cfa-4f4e-bd26-9a6b9766edc9">
        <time>
          <value>2024-03-01T00:08:34.267194Z</value>
        </time>
        <latitude>
          <value>37.500693559816035</value>
        </latitude>
        <longitude>
          <value>87.33865449296414</value>
        </longitude>
        <depth>
          <value>4540.822197472364</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/fd024e02-db1b-4ed1-a19d-dc3a2cac6635">
      <origin publicID="smi:local/3bc09909-caf3-434d-9f36-279564e58247">
        <time>
          <value>2024-03-01T00:09:00.608682Z</value>
        </time>
        <latitude>
          <value>37.48400598844763</value>
        </latitude>
        <longitude>
          <value>87.37197196100969</value>
        </longitude>
        <depth>
          <value>7866.502850516632</value>
        </depth>
      </origin>
    </event>
    <event publicID="smi:local/e9297fad-3047-43af-a343-851c11b64698">
      <origin publicID="smi:local/f6154716-bee4-4ec1-86bf-7d89cfb62871">
        <time>
          <value>2024-03-01T00:09:29.133319Z</value>
        </time>
        <latitude>
          <value>37.50224982919388</value>
        </latitude>
        <longitude>
          <value>87.37859631641372</value>
        </longitude>
        <depth>
          <value>6134.538854874656</value>
        </depth>
      </origin>
    </event>
  </eventParameters>
</q:quakeml>
