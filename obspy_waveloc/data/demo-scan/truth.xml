<?xml version='1.0' encoding='utf-8'?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:local/82011c6b-e901-41d5-ba60-8f9d91a777ea">
    <event publicID="smi:local/78ef292a-37ac-4547-8f87-dce563c98603">
      <origin publicID="smi:local/1394fc58-f408-4dbc-861c-f51956b6b355">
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
    <event publicID="smi:local/d3814ba0-2d94-46fc-84ea-979fabb05972">
      <origin publicID="smi:local/600d1ba9-962d-47e8-895c-c24798160f92">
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
    <event publicID="smi:local/d6dd4a46-8ff9-4a2f-a860-adf9d9fcbac0">
      <origin publicID="smi:local/70c0699e-a086-4517-92bd-a10c2d93ec7c">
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
    <event publicID="smi:local/dfd2febe-dbad-4c79-acc7-35b86a117abf">
      <origin publicID="smi:local/19b98ef8-a40b-476b-bab4-6a18cd15cfcc">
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
    <event publicID="smi:local/e00eb35e-6e6a-424a-a174-229998ce8792">
      <origin publicID="smi:local/0d63341b-68fc-48ae-8c0b-d511608d7086">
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
    <event publicID="smi:local/572cf2f8-d34d-422c-ac97-a9db77a17d6c">
      <origin publicID="smi:local/b69ebc9a-4c97-4e00-9730-fbd9a31b2438">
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
    <event publicID="smi:local/b82e56f3-3a5e-4481-a01c-bf63eee7382d">
      <origin publicID="smi:local/58b3798b-c748-4547-8c60-45b5866ee145">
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
    <event publicID="smi:local/c7e600d7-cf9f-4d89-a921-733e05d69046">
      <origin publicID="smi:local/90d6e38f-00ed-4c37-9bff-2569aa11753e">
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
    <event publicID="smi:local/6d3dc49a-6fbf-4bdf-9755-210c2f7760c3">
      <origin publicID="smi:local/f7fea9db-d680-4333-bbec-ba5954919316">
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
    <event publicID="smi:local/17480a5f-5f27-40fc-90bd-440fb1ac33da">
      <origin publicID="smi:local/535dd2bf-9e79-4bda-b2f5-6eb15628617c">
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
    <event publicID="smi:local/becbf06e-6420-4561-94b2-953a8c203991">
      <origin publicID="smi:local/17ca4ca2-12c2-450d-8bde-e732d1c1872a">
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
    <event publicID="smi:local/99777cf8-a282-4b5b-beb7-2d21b2a1b9b0">
      <origin publicID="smi:local/65473120-bb18-4b5c-b58b-3559882d9d3d">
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
    <event publicID="smi:local/2e133f22-dd4e-49bf-830e-e3347230d0bb">
      <origin publicID="smi:local/40660efc-bcb0-4b34-9913-2b1aee91d5f4">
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
    <event publicID="smi:local/e8ec2717-3742-49e3-817d-64ee9ac815b1">
      <origin publicID="smi:local/c6f9420c-26b1-407f-994e-5b995b002933">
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
    <event publicID="smi:local/f8d2ba4b-fb7d-4675-97fb-69de9a3e650c">
      <origin publicID="smi:local/52e160f2-0464-4928-9edc-78c4c112a2ae">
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
    <event publicID="smi:local/478924e5-92d5-4aa0-8c21-71b5d870cd8f">
      <origin publicID="smi:local/40330199-c6ba-4fa4-8694-c8d909042349">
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
    <event publicID="smi:local/d2cadf5a-102f-4963-bdb8-9ec180d7326b">
      <origin publicID="smi:local/8adf1e8f-a8e9-433a-b0e6-3054cc8487fa">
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
    <event publicID="smi:local/d2e97f25-8d86-48e5-8ab3-a0bed192b7a5">
      <origin publicID="smi:local/2875f8fe-60da-4479-92fb-f714724dc595">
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
    <event publicID="smi:local/c17c7e6f-f8e8-40d3-b017-060242d979ae">
      <origin publicID="smi:local/d65a9bc9-65a1-4fad-b680-40a5fadea976">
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
    <event publicID="smi:local/82c234f4-a2f1-46ca-98eb-1c83baad77ab">
      <origin publicID="smi:local/85f1d3f1-0967-4bcd-b5b2-25e96f9a69e5">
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
    <event publicID="smi:local/df1002c1-b51e-4e99-9c7f-6523539bbee3">
      <origin publicID="smi:local/5065011a-1f59-4cc5-9afb-77a5990ef036">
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
    <event publicID="smi:local/882fe098-5ca8-4c74-8ab6-c5b388e339d7">
      <origin publicID="smi:local/fcd691f5-8e96-44c2-8d5b-281ebe8c3358">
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
    <event publicID="smi:local/eeb0265c-5a54-4c53-9cfe-4d79f1682f6b">
      <origin publicID="smi:local/d9b17418-8266-447c-857f-feb3f258d31d">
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
    <event publicID="smi:local/2f92eae7-31e7-4ab7-b6c8-63e1f071a4e2">
      <origin publicID="smi:local/24ccc14a-0da5-4e47-922f-fab09f491f3a">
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
