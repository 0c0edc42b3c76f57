<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="network" name="Sample #1" substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="litre">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <p>Decides: &quot;IL-6&quot; &gt;= ref</p>
        <p>Tube: the inputs &quot;IL-6&quot; and ref, with any amount of the fuel F from 1 up, where ref &gt;= 1.</p>
        <p>Recipe: to the sample, pipette ref at 10 nM and F at 0.1 nM (final concentrations).</p>
        <p>Answer: P or T means yes; N means no.</p>
        <p>Reporters: put one on P for yes and one on N for no.</p>
        <p>Guarantee: every run that is weakly fair to each reaction halts with only the right answer present.</p>
        <p>Votes: at the halt, at most a fraction EPS = 1/3 of all molecules do not vote.</p>
        <p>Runtime: order n, for n molecules at the start, even against an adversary.</p>
        <p>Start: in molecules; the constants hold in a volume of n = 6.</p>
      </body>
    </notes>
    <annotation>
      <crnc:protocol xmlns:crnc="urn:crnc:protocol:1">
        <crnc:directive>name "Sample #1"</crnc:directive>
        <crnc:directive>predicate "IL-6" &gt;= ref</crnc:directive>
        <crnc:directive>require ref &gt;= 1</crnc:directive>
        <crnc:directive>species spare</crnc:directive>
        <crnc:directive>inputs "IL-6" ref</crnc:directive>
        <crnc:directive>fuel F</crnc:directive>
        <crnc:directive>reference ref 10 nM</crnc:directive>
        <crnc:directive>yes P T</crnc:directive>
        <crnc:directive>no N</crnc:directive>
        <crnc:directive>signals P N</crnc:directive>
        <crnc:directive>guarantee halting</crnc:directive>
        <crnc:directive>order n</crnc:directive>
        <crnc:directive>amplify 1/3</crnc:directive>
        <crnc:directive>alias IL_6 "IL-6"</crnc:directive>
        <crnc:stage name="ignite" targets="r1 r2 r3"/>
        <crnc:stage name="cancel" targets="r4"/>
        <crnc:stage name="readout" targets="r5 r6"/>
      </crnc:protocol>
    </annotation>
    <listOfUnitDefinitions>
      <unitDefinition id="rate_of_order_1">
        <listOfUnits>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="rate_of_order_2">
        <listOfUnits>
          <unit kind="item" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="litre" exponent="1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="tube" spatialDimensions="3" size="6" units="litre" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="IL_6" name="IL-6" compartment="tube" initialAmount="3" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="ref" name="ref" compartment="tube" initialAmount="2" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="F" name="F" compartment="tube" initialAmount="1" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="P" name="P" compartment="tube" initialAmount="0" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="N" name="N" compartment="tube" initialAmount="0" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="T" name="T" compartment="tube" initialAmount="0" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="spare" name="spare" compartment="tube" initialAmount="0" substanceUnits="item" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" value="1" units="rate_of_order_1" constant="true"/>
      <parameter id="k2" value="2" units="rate_of_order_1" constant="true"/>
      <parameter id="k3" value="1" units="rate_of_order_1" constant="true"/>
      <parameter id="k4" value="1" units="rate_of_order_2" constant="true"/>
      <parameter id="k5" value="1" units="rate_of_order_2" constant="true"/>
      <parameter id="k6" value="0.25" units="rate_of_order_2" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="r1" reversible="false">
        <listOfReactants>
          <speciesReference species="IL_6" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k1</ci><ci>IL_6</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="r2" reversible="false">
        <listOfReactants>
          <speciesReference species="ref" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="N" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k2</ci><ci>ref</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="r3" reversible="false">
        <listOfReactants>
          <speciesReference species="F" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="T" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k3</ci><ci>F</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="r4" reversible="false">
        <listOfReactants>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
          <speciesReference species="N" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="T" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/><apply><times/><ci>k4</ci><ci>P</ci><ci>N</ci></apply><ci>tube</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="r5" reversible="false">
        <listOfReactants>
          <speciesReference species="T" stoichiometry="1" constant="true"/>
          <speciesReference species="N" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="N" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/><apply><times/><ci>k5</ci><ci>T</ci><ci>N</ci></apply><ci>tube</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="r6" reversible="false">
        <listOfReactants>
          <speciesReference species="T" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="T" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><divide/><apply><times/><ci>k6</ci><ci>T</ci><apply><minus/><ci>T</ci><cn type="integer" sbml:units="item">1</cn></apply></apply><ci>tube</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
