<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/5fdd3774-4d52-4ff5-af8c-8657091161ca">
    <event publicID="smi:local/8dc6afa8-ba07-40a7-9df8-0625efe2cbd0">
      <origin publicID="smi:local/d6bec6fe-da9b-4e8f-84ca-870cdcec6af0">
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
    <event publicID="smi:local/0eea1d93-3bc9-4197-af37-c5eae251efda">
      <origin publicID="smi:local/4be8f82d-a320-47dd-978c-4f7466ab712f">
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
    <event publicID="smi:local/1699bc30-3100-4b0d-b8d5-6d12a36cef1d">
      <origin publicID="smi:local/cc9d9aa5-8c9c-4b02-ae65-357f51669695">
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
    <event publicID="smi:local/16f5c59e-5ba1-4fc1-b4f8-d8af542c9c68">
      <origin publicID="smi:local/44e9d69f-4c1e-4a17-8e79-b9edf889443d">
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
    <event publicID="smi:local/4f8f7365-e3ca-4a67-a3ff-52f2597c3a4c">
      <origin publicID="smi:local/1dabd433-bbe9-4efe-9c95-e345faa60257">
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
    <event publicID="smi:local/f56a4a74-cf88-4db0-ad91-1d76c257a0c2">
      <origin publicID="smi:local/304a1334-f794-4ed3-b838-810766720700">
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
    <event publicID="smi:local/f3b6e087-d7e1-4e83-8aed-80b7733f55a4">
      <origin publicID="smi:local/a3405857-6a18-4ad8-a439-45a4a4a4f4fd">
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
    <event publicID="smi:local/759cdbfe-f567-403a-a712-7919cae11688">
      <origin publicID="smi:local/711acc33-7431-4424-85fc-de54db831d81">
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
    <event publicID="smi:local/8c3ce85c-692e-4bf4-9f09-490ddac94fd7">
      <origin publicID="smi:local/eab7d340-fb13-4495-ba89-bba90fb88a86">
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
    <event publicID="smi:local/29a52c65-3165-4a51-87f2-b59d67b9f185">
      <origin publicID="smi:local/18c4052b-8f9e-49ee-818d-7e397091548f">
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
    <event publicID="smi:local/4ecf3eb1-a86c-4537-b46d-df26655940af">
      <origin publicID="smi:local/896aec45-3dde-4914-b695-e4ffe4d035c9">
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
    <event publicID="smi:local/eb6f49e7-0f89-4082-a184-278ffe4a7863">
      <origin publicID="smi:local/c40bb052-f698-4204-bfd0-16e178062c89">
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
    <event publicID="smi:local/521e8001-e79c-49d7-acff-3e8b60435528">
      <origin publicID="smi:local/e048c663-492a-450f-8d5f-afc7c29a942e">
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
    <event publicID="smi:local/e6278122-7ffd-44fc-a086-da0c597405bf">
      <origin publicID="smi:local/c85c2257-0e39-4219-b30c-66c5b382670e">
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
    <event publicID="smi:local/8d2dbdd1-623b-4238-9f88-31195b1c5726">
      <origin publicID="smi:local/eb48d411-daac-4cea-a706-390bee3a9482">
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
    <event publicID="smi:local/bc384dff-08c4-416c-ad92-7159d7acd99b">
      <origin publicID="smi:local/0d72cad6-6a7c-43d9-a1fd-9ddf6d5f474d">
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
    <event publicID="smi:local/f53b2cb3-264a-4629-af59-a83f40d6db04">
      <origin publicID="smi:local/0340a112-a488-4e28-bb6b-ed0d559208a6">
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
    <event publicID="smi:local/da80f29b-65f2-4508-b7d7-593a1a916a2c">
      <origin publicID="smi:local/1dca7d73-87b2-43fa-a0a6-22dda2981fef">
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
    <event publicID="smi:local/8914897d-279b-418e-9490-171b00c5cf7d">
      <origin publicID="smi:local/7945bfe0-21fa-47dd-b08a-a56ca89fa661">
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
    <event publicID="smi:local/d5e0122e-7840-4144-a596-7abc2d0faa49">
      <origin publicID="smi:local/c111125e-e2f0-4088-86c2-979f934ca976">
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
    <event publicID="smi:local/07409a8a-5182-41d0-b64c-a6a912fefeac">
      <origin publicID="smi:local/c149f4f3-fe6e-47d6-b539-43ef2391b891">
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
    <event publicID="smi:local/28e40bb6-30db-49ea-984d-dd2f62e32da0">
      <origin publicID="smi:local/d121c11b-e682-4e07-aa42-044b4930df74">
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
    <event publicID="smi:local/82c42b6d-38e7-4466-9cbe-7304d54816fe">
      <origin publicID="smi:local/987b413a-b111-444f-9387-fb7fe4419055">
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
    <event publicID="smi:local/5b11ae27-4739-49d3-ab6f-cf87769f9f82">
      <origin publicID="smi:local/3c259410-5980-42c9-b6ae-bceeea7eff85">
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
