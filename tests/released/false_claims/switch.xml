<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="__main" id="__main">
    <listOfParameters>
      <parameter id="x" value="1" constant="false"/>
      <parameter id="u" constant="false"/>
      <parameter id="g" value="-2" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="x">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <cn> 0.01 </cn>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> u </ci>
                <apply>
                  <power/>
                  <ci> x </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <power/>
                  <ci> x </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
            </apply>
            <apply>
              <times/>
              <ci> g </ci>
              <ci> x </ci>
            </apply>
          </apply>
        </math>
      </rateRule>
      <assignmentRule variable="u">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer"> 1 </cn>
            <apply>
              <plus/>
              <cn type="integer"> 1 </cn>
              <apply>
                <exp/>
                <apply>
                  <times/>
                  <apply>
                    <plus/>
                    <ci> g </ci>
                    <cn type="integer"> 1 </cn>
                  </apply>
                  <csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
  </model>
</sbml>
