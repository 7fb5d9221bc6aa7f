<?xml version='1.0' encoding='UTF-8'?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
  <Source>obspy_waveloc</Source>
  <Module>ObsPy 1.5.2</Module>
  <ModuleURI>https://www.obspy.org</ModuleURI>
  <Created>2027-01-02T14:39:40.544310Z</Created>
  <Network code="XX">
    <Station code="S00">
      <Latitude unit="DEGREES">38.334851672342054</Latitude>
      <Longitude unit="DEGREES">21.965788684009038</Longitude>
      <Elevation unit="METERS">168.2696873479956</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.334851672342054</Latitude>
        <Longitude unit="DEGREES">21.965788684009038</Longitude>
        <Elevation unit="METERS">168.2696873479956</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.334851672342054</Latitude>
        <Longitude unit="DEGREES">21.965788684009038</Longitude>
        <Elevation unit="METERS">168.2696873479956</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.334851672342054</Latitude>
        <Longitude unit="DEGREES">21.965788684009038</Longitude>
        <Elevation unit="METERS">168.2696873479956</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S01">
      <Latitude unit="DEGREES">38.29504313114687</Latitude>
      <Longitude unit="DEGREES">22.07942831621617</Longitude>
      <Elevation unit="METERS">-129.76822882258898</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.29504313114687</Latitude>
        <Longitude unit="DEGREES">22.07942831621617</Longitude>
        <Elevation unit="METERS">-129.76822882258898</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.29504313114687</Latitude>
        <Longitude unit="DEGREES">22.07942831621617</Longitude>
        <Elevation unit="METERS">-129.76822882258898</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.29504313114687</Latitude>
        <Longitude unit="DEGREES">22.07942831621617</Longitude>
        <Elevation unit="METERS">-129.76822882258898</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S02">
      <Latitude unit="DEGREES">38.31266596500292</Latitude>
      <Longitude unit="DEGREES">21.89668302830295</Longitude>
      <Elevation unit="METERS">-92.837301227998</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.31266596500292</Latitude>
        <Longitude unit="DEGREES">21.89668302830295</Longitude>
        <Elevation unit="METERS">-92.837301227998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.31266596500292</Latitude>
        <Longitude unit="DEGREES">21.89668302830295</Longitude>
        <Elevation unit="METERS">-92.837301227998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.31266596500292</Latitude>
        <Longitude unit="DEGREES">21.89668302830295</Longitude>
        <Elevation unit="METERS">-92.837301227998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S03">
      <Latitude unit="DEGREES">38.376447497329075</Latitude>
      <Longitude unit="DEGREES">22.076447282807273</Longitude>
      <Elevation unit="METERS">158.289235217253</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.376447497329075</Latitude>
        <Longitude unit="DEGREES">22.076447282807273</Longitude>
        <Elevation unit="METERS">158.289235217253</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.376447497329075</Latitude>
        <Longitude unit="DEGREES">22.076447282807273</Longitude>
        <Elevation unit="METERS">158.289235217253</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.376447497329075</Latitude>
        <Longitude unit="DEGREES">22.076447282807273</Longitude>
        <Elevation unit="METERS">158.289235217253</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S04">
      <Latitude unit="DEGREES">38.19908486214387</Latitude>
      <Longitude unit="DEGREES">22.060786892520362</Longitude>
      <Elevation unit="METERS">-84.11911190111964</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.19908486214387</Latitude>
        <Longitude unit="DEGREES">22.060786892520362</Longitude>
        <Elevation unit="METERS">-84.11911190111964</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.19908486214387</Latitude>
        <Longitude unit="DEGREES">22.060786892520362</Longitude>
        <Elevation unit="METERS">-84.11911190111964</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.19908486214387</Latitude>
        <Longitude unit="DEGREES">22.060786892520362</Longitude>
        <Elevation unit="METERS">-84.11911190111964</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S05">
      <Latitude unit="DEGREES">38.35326648575938</Latitude>
      <Longitude unit="DEGREES">21.863718546545346</Longitude>
      <Elevation unit="METERS">119.84009648599998</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.35326648575938</Latitude>
        <Longitude unit="DEGREES">21.863718546545346</Longitude>
        <Elevation unit="METERS">119.84009648599998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.35326648575938</Latitude>
        <Longitude unit="DEGREES">21.863718546545346</Longitude>
        <Elevation unit="METERS">119.84009648599998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.35326648575938</Latitude>
        <Longitude unit="DEGREES">21.863718546545346</Longitude>
        <Elevation unit="METERS">119.84009648599998</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S06">
      <Latitude unit="DEGREES">38.28775735551015</Latitude>
      <Longitude unit="DEGREES">22.171235034202088</Longitude>
      <Elevation unit="METERS">-50.68398897095565</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.28775735551015</Latitude>
        <Longitude unit="DEGREES">22.171235034202088</Longitude>
        <Elevation unit="METERS">-50.68398897095565</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.28775735551015</Latitude>
        <Longitude unit="DEGREES">22.171235034202088</Longitude>
        <Elevation unit="METERS">-50.68398897095565</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.28775735551015</Latitude>
        <Longitude unit="DEGREES">22.171235034202088</Longitude>
        <Elevation unit="METERS">-50.68398897095565</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S07">
      <Latitude unit="DEGREES">38.19427778962931</Latitude>
      <Longitude unit="DEGREES">21.870730506052677</Longitude>
      <Elevation unit="METERS">-29.9221674903408</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.19427778962931</Latitude>
        <Longitude unit="DEGREES">21.870730506052677</Longitude>
        <Elevation unit="METERS">-29.9221674903408</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.19427778962931</Latitude>
        <Longitude unit="DEGREES">21.870730506052677</Longitude>
        <Elevation unit="METERS">-29.9221674903408</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.19427778962931</Latitude>
        <Longitude unit="DEGREES">21.870730506052677</Longitude>
        <Elevation unit="METERS">-29.9221674903408</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S08">
      <Latitude unit="DEGREES">38.45215223061192</Latitude>
      <Longitude unit="DEGREES">21.9634808895653</Longitude>
      <Elevation unit="METERS">113.97866027293145</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.45215223061192</Latitude>
        <Longitude unit="DEGREES">21.9634808895653</Longitude>
        <Elevation unit="METERS">113.97866027293145</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.45215223061192</Latitude>
        <Longitude unit="DEGREES">21.9634808895653</Longitude>
        <Elevation unit="METERS">113.97866027293145</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.45215223061192</Latitude>
        <Longitude unit="DEGREES">21.9634808895653</Longitude>
        <Elevation unit="METERS">113.97866027293145</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S09">
      <Latitude unit="DEGREES">38.20970073491551</Latitude>
      <Longitude unit="DEGREES">22.17195557257493</Longitude>
      <Elevation unit="METERS">72.78745846981293</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.20970073491551</Latitude>
        <Longitude unit="DEGREES">22.17195557257493</Longitude>
        <Elevation unit="METERS">72.78745846981293</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.20970073491551</Latitude>
        <Longitude unit="DEGREES">22.17195557257493</Longitude>
        <Elevation unit="METERS">72.78745846981293</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.20970073491551</Latitude>
        <Longitude unit="DEGREES">22.17195557257493</Longitude>
        <Elevation unit="METERS">72.78745846981293</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S10">
      <Latitude unit="DEGREES">38.25923146828737</Latitude>
      <Longitude unit="DEGREES">21.790735452564448</Longitude>
      <Elevation unit="METERS">152.16195692119064</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="HHZ" locationCode="">
        <Latitude unit="DEGREES">38.25923146828737</Latitude>
        <Longitude unit="DEGREES">21.790735452564448</Longitude>
        <Elevation unit="METERS">152.16195692119064</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHN" locationCode="">
        <Latitude unit="DEGREES">38.25923146828737</Latitude>
        <Longitude unit="DEGREES">21.790735452564448</Longitude>
        <Elevation unit="METERS">152.16195692119064</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="HHE" locationCode="">
        <Latitude unit="DEGREES">38.25923146828737</Latitude>
        <Longitude unit="DEGREES">21.790735452564448</Longitude>
        <Elevation unit="METERS">152.16195692119064</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999997846.8596272</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7772634666610.948</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-0.03702402448465305</Real>
                <Imaginary>-0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-0.03702402448465305</Real>
                <Imaginary>0.03702402448465305</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999997846.8596277</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
    <Station code="S11">
      <Latitude unit="DEGREES">38.352937054974156</Latitude>
      <Longitude unit="DEGREES">22.21830560216768</Longitude>
      <Elevation unit="METERS">-47.385472792405636</Elevation>
      <Site>
        <Name></Name>
      </Site>
      <Channel code="EHZ" locationCode="">
        <Latitude unit="DEGREES">38.352937054974156</Latitude>
        <Longitude unit="DEGREES">22.21830560216768</Longitude>
        <Elevation unit="METERS">-47.385472792405636</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">-90.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHN" locationCode="">
        <Latitude unit="DEGREES">38.352937054974156</Latitude>
        <Longitude unit="DEGREES">22.21830560216768</Longitude>
        <Elevation unit="METERS">-47.385472792405636</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">0.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
      <Channel code="EHE" locationCode="">
        <Latitude unit="DEGREES">38.352937054974156</Latitude>
        <Longitude unit="DEGREES">22.21830560216768</Longitude>
        <Elevation unit="METERS">-47.385472792405636</Elevation>
        <Depth unit="METERS">0.0</Depth>
        <Azimuth unit="DEGREES">90.0</Azimuth>
        <Dip unit="DEGREES">0.0</Dip>
        <SampleRate>80.0</SampleRate>
        <Response>
          <InstrumentSensitivity>
            <Value>999875799.1576977</Value>
            <Frequency>8.0</Frequency>
            <InputUnits>
              <Name>M/S</Name>
            </InputUnits>
            <OutputUnits>
              <Name>COUNTS</Name>
            </OutputUnits>
          </InstrumentSensitivity>
          <Stage number="1">
            <PolesZeros>
              <InputUnits>
                <Name>M/S</Name>
              </InputUnits>
              <OutputUnits>
                <Name>COUNTS</Name>
              </OutputUnits>
              <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
              <NormalizationFactor>7773583416645.503</NormalizationFactor>
              <NormalizationFrequency unit="HERTZ">8.0</NormalizationFrequency>
              <Zero number="0">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Zero number="1">
                <Real>0.0</Real>
                <Imaginary>0.0</Imaginary>
              </Zero>
              <Pole number="0">
                <Real>-4.442882938158366</Real>
                <Imaginary>-4.442882938158366</Imaginary>
              </Pole>
              <Pole number="1">
                <Real>-4.442882938158366</Real>
                <Imaginary>4.442882938158366</Imaginary>
              </Pole>
              <Pole number="2">
                <Real>-36.4270596795036</Real>
                <Imaginary>135.94763749425098</Imaginary>
              </Pole>
              <Pole number="3">
                <Real>-99.52057781474743</Real>
                <Imaginary>99.52057781474741</Imaginary>
              </Pole>
              <Pole number="4">
                <Real>-135.94763749425098</Real>
                <Imaginary>36.42705967950357</Imaginary>
              </Pole>
              <Pole number="5">
                <Real>-135.94763749425098</Real>
                <Imaginary>-36.42705967950357</Imaginary>
              </Pole>
              <Pole number="6">
                <Real>-99.52057781474743</Real>
                <Imaginary>-99.52057781474741</Imaginary>
              </Pole>
              <Pole number="7">
                <Real>-36.4270596795036</Real>
                <Imaginary>-135.94763749425098</Imaginary>
              </Pole>
            </PolesZeros>
            <StageGain>
              <Value>999875799.1576977</Value>
              <Frequency>8.0</Frequency>
            </StageGain>
          </Stage>
        </Response>
      </Channel>
    </Station>
  </Network>
</FDSNStationXML>
