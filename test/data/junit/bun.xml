<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bun test" tests="6" assertions="0" failures="4" skipped="0" time="0.008183986">
  <testsuite name="cart.test.js" file="cart.test.js" tests="5" assertions="0" failures="3" skipped="0" time="0.002505819" hostname="ci" timestamp="2026-12-24T22:09:55.362Z">
    <testsuite name="cart" file="cart.test.js" line="2" tests="2" assertions="0" failures="1" skipped="0" time="0" hostname="ci" timestamp="2026-12-24T22:09:55.362Z">
      <testsuite name="totals" file="cart.test.js" line="2" tests="1" assertions="0" failures="1" skipped="0" time="0" hostname="ci" timestamp="2026-12-24T22:09:55.362Z">
        <testcase name="rounds" classname="totals &gt; cart" time="0.000623" file="cart.test.js" line="2" assertions="0">
          <failure type="Error" message="off by one">Error: off by one&#10;      at cart.test.js:2:112&#10;</failure>
        </testcase>
      </testsuite>
      <testcase name="adds" classname="cart" time="0.000013" file="cart.test.js" line="2" assertions="0" />
    </testsuite>
    <testsuite name="setup" file="cart.test.js" line="3" tests="1" assertions="0" failures="1" skipped="0" time="0" hostname="ci" timestamp="2026-12-24T22:09:55.362Z">
      <testcase name="(unnamed)" classname="setup" time="0.000083" file="cart.test.js" assertions="0">
        <failure type="Error" message="no database">Error: no database&#10;      at cart.test.js:3:82&#10;</failure>
      </testcase>
    </testsuite>
    <testsuite name="cleanup" file="cart.test.js" line="4" tests="2" assertions="0" failures="1" skipped="0" time="0" hostname="ci" timestamp="2026-12-24T22:09:55.362Z">
      <testcase name="writes" classname="cleanup" time="0.00001" file="cart.test.js" line="4" assertions="0" />
      <testcase name="(unnamed)" classname="cleanup" time="0.000071" file="cart.test.js" assertions="0">
        <failure type="Error" message="still open">Error: still open&#10;      at cart.test.js:4:82&#10;</failure>
      </testcase>
    </testsuite>
  </testsuite>
  <testsuite name="load.test.js" file="load.test.js" tests="1" assertions="0" failures="1" skipped="0" time="0.000180258" hostname="ci" timestamp="2026-12-24T22:09:55.365Z">
    <testcase name="(unhandled error)" classname="" time="0" file="load.test.js" assertions="0">
      <failure type="Error" message="broken">Error: broken&#10;      at load.test.js:1:11&#10;</failure>
    </testcase>
  </testsuite>
</testsuites>
