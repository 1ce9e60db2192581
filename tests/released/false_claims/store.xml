<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="__main" id="__main">
    <listOfParameters>
      <parameter id="x" value="1" constant="false"/>
      <parameter id="k" value="1" constant="true"/>
      <parameter id="y" value="2" constant="false"/>
      <parameter id="V" value="2" constant="true"/>
      <parameter id="K" value="1" constant="true"/>
      <parameter id="b" value="5" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="x">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <minus/>
            <apply>
              <times/>
              <ci> k </ci>
              <apply>
                <minus/>
                <ci> y </ci>
                <ci> x </ci>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> V </ci>
                <ci> x </ci>
              </apply>
              <apply>
                <plus/>
                <ci> K </ci>
                <ci> x </ci>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <apply>
              <minus/>
              <ci> b </ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci> k </ci>
                <apply>
                  <minus/>
                  <ci> y </ci>
                  <ci> x </ci>
                </apply>
              </apply>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> V </ci>
                  <ci> x </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> K </ci>
                  <ci> x </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
