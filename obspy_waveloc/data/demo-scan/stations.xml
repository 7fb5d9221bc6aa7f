<?xml version='1.0' encoding='UTF-8'?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
  <Source>obspy_waveloc</Source>
  <Module>ObsPy 1.5.2</Module>
  <ModuleURI>https://www.obspy.org</ModuleURI>
  <Created>2026-12-21T09:31:24.073821Z</Created>
  <Network code="XX">
    <Station code="N000">
      <Latitude unit="DEGREES">37.484915090093715</Latitude>
      <Longitude unit="DEGREES">87.37754239038497</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.484915090093715</Latitude>
        <Longitude unit="DEGREES">87.37754239038497</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.484915090093715</Latitude>
        <Longitude unit="DEGREES">87.37754239038497</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.484915090093715</Latitude>
        <Longitude unit="DEGREES">87.37754239038497</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N001">
      <Latitude unit="DEGREES">37.40515175494175</Latitude>
      <Longitude unit="DEGREES">87.40792324556791</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.40515175494175</Latitude>
        <Longitude unit="DEGREES">87.40792324556791</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.40515175494175</Latitude>
        <Longitude unit="DEGREES">87.40792324556791</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.40515175494175</Latitude>
        <Longitude unit="DEGREES">87.40792324556791</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N002">
      <Latitude unit="DEGREES">37.58850739940628</Latitude>
      <Longitude unit="DEGREES">87.35218946287799</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.58850739940628</Latitude>
        <Longitude unit="DEGREES">87.35218946287799</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.58850739940628</Latitude>
        <Longitude unit="DEGREES">87.35218946287799</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.58850739940628</Latitude>
        <Longitude unit="DEGREES">87.35218946287799</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N003">
      <Latitude unit="DEGREES">37.57069597763825</Latitude>
      <Longitude unit="DEGREES">87.4844599220725</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.57069597763825</Latitude>
        <Longitude unit="DEGREES">87.4844599220725</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.57069597763825</Latitude>
        <Longitude unit="DEGREES">87.4844599220725</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.57069597763825</Latitude>
        <Longitude unit="DEGREES">87.4844599220725</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N004">
      <Latitude unit="DEGREES">37.3906898589032</Latitude>
      <Longitude unit="DEGREES">87.46908217165706</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.3906898589032</Latitude>
        <Longitude unit="DEGREES">87.46908217165706</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.3906898589032</Latitude>
        <Longitude unit="DEGREES">87.46908217165706</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.3906898589032</Latitude>
        <Longitude unit="DEGREES">87.46908217165706</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N005">
      <Latitude unit="DEGREES">37.480373372845435</Latitude>
      <Longitude unit="DEGREES">87.45516560782737</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.480373372845435</Latitude>
        <Longitude unit="DEGREES">87.45516560782737</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.480373372845435</Latitude>
        <Longitude unit="DEGREES">87.45516560782737</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.480373372845435</Latitude>
        <Longitude unit="DEGREES">87.45516560782737</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N006">
      <Latitude unit="DEGREES">37.43772729906468</Latitude>
      <Longitude unit="DEGREES">87.26978239983019</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.43772729906468</Latitude>
        <Longitude unit="DEGREES">87.26978239983019</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.43772729906468</Latitude>
        <Longitude unit="DEGREES">87.26978239983019</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.43772729906468</Latitude>
        <Longitude unit="DEGREES">87.26978239983019</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
    <Station code="N007">
      <Latitude unit="DEGREES">37.436999528536475</Latitude>
      <Longitude unit="DEGREES">87.4524607773805</Longitude>
      <Elevation unit="METERS">0.0</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">37.436999528536475</Latitude>
        <Longitude unit="DEGREES">87.4524607773805</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">37.436999528536475</Latitude>
        <Longitude unit="DEGREES">87.4524607773805</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">37.436999528536475</Latitude>
        <Longitude unit="DEGREES">87.4524607773805</Longitude>
        <Elevation unit="METERS">0.0</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <Response>
          <InstrumentSensitivity>
            <Value>100000000.0</Value>
            <Frequency>5</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
        </Response>
      </Channel>
    </Station>
  </Network>
</FDSNStationXML>
