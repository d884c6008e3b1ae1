<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="jest tests" tests="7" failures="3" errors="1" time="0.904">
  <testsuite name="undefined" errors="0" failures="3" skipped="0" timestamp="2026-12-21T02:51:11" time="0.46" tests="6">
    <testcase classname=" known" name=" known" time="0.004">
      <failure>Error: known
    at Object.&lt;anonymous&gt; (/ci/app/hooks.test.js:1:29)
    at Promise.finally.completed (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1834:28)
    at new Promise (&lt;anonymous&gt;)
    at callAsyncCircusFn (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1774:10)
    at _callCircusTest (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1167:40)
    at _runTestInContext (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1103:3)
    at runTestWithContext (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:996:5)
    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1008:11)
    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)
    at run (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:789:3)
    at runAndTransformResultsToJestFormat (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:2300:21)
    at jestAdapter (/ci/app/node_modules/jest-circus/build/runner.js:111:19)
    at runTestInternal (/ci/app/node_modules/jest-runner/build/index.js:247:16)
    at runTest (/ci/app/node_modules/jest-runner/build/index.js:315:7)</failure>
    </testcase>
    <testcase classname="outer setup a" name="outer setup a" time="0.001">
      <failure>Error: setup
    at Object.&lt;anonymous&gt; (/ci/app/hooks.test.js:3:57)
    at Promise.finally.completed (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1834:28)
    at new Promise (&lt;anonymous&gt;)
    at callAsyncCircusFn (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1774:10)
    at _callCircusHook (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1136:40)
    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:941:7)
    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)
    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1003:11)
    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)
    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1003:11)
    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)
    at run (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:789:3)
    at runAndTransformResultsToJestFormat (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:2300:21)
    at jestAdapter (/ci/app/node_modules/jest-circus/build/runner.js:111:19)
    at runTestInternal (/ci/app/node_modules/jest-runner/build/index.js:247:16)
    at runTest (/ci/app/node_modules/jest-runner/build/index.js:315:7)</failure>
    </testcase>
    <testcase classname="outer cleanup a" name="outer cleanup a" time="0.001">
    </testcase>
    <testcase classname="twin a" name="twin a" time="0.001">
    </testcase>
    <testcase classname=" twin" name=" twin" time="0.001">
      <failure>Error: twin
    at Object.&lt;anonymous&gt; (/ci/app/hooks.test.js:7:32)
    at Promise.finally.completed (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1834:28)
    at new Promise (&lt;anonymous&gt;)
    at callAsyncCircusFn (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1774:10)
    at _callCircusTest (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1167:40)
    at _runTestInContext (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1103:3)
    at runTestWithContext (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:996:5)
    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1008:11)
    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)
    at run (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:789:3)
    at runAndTransformResultsToJestFormat (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:2300:21)
    at jestAdapter (/ci/app/node_modules/jest-circus/build/runner.js:111:19)
    at runTestInternal (/ci/app/node_modules/jest-runner/build/index.js:247:16)
    at runTest (/ci/app/node_modules/jest-runner/build/index.js:315:7)</failure>
    </testcase>
    <testcase classname=" last" name=" last" time="0.001">
    </testcase>
    <testcase classname=" Test execution failure: could be caused by test hooks like &apos;afterAll&apos;." name=" Test execution failure: could be caused by test hooks like &apos;afterAll&apos;." time="0">
      <failure>{&quot;message&quot;:&quot;&quot;,&quot;stack&quot;:&quot;Error: cleanup\n    at Object.&lt;anonymous&gt; (/ci/app/hooks.test.js:4:58)\n    at Promise.finally.completed (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1834:28)\n    at new Promise (&lt;anonymous&gt;)\n    at callAsyncCircusFn (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1774:10)\n    at _callCircusHook (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1136:40)\n    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1039:7)\n    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)\n    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1003:11)\n    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)\n    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1003:11)\n    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)\n    at run (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:789:3)\n    at runAndTransformResultsToJestFormat (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:2300:21)\n    at jestAdapter (/ci/app/node_modules/jest-circus/build/runner.js:111:19)\n    at runTestInternal (/ci/app/node_modules/jest-runner/build/index.js:247:16)\n    at runTest (/ci/app/node_modules/jest-runner/build/index.js:315:7)&quot;}</failure>
    </testcase>
  </testsuite>
  <testsuite name="undefined" errors="0" failures="0" skipped="0" timestamp="2026-12-21T02:51:11" time="0.1" tests="1">
    <testcase classname=" a" name=" a" time="0.003">
    </testcase>
    <testcase classname=" Test execution failure: could be caused by test hooks like &apos;afterAll&apos;." name=" Test execution failure: could be caused by test hooks like &apos;afterAll&apos;." time="0">
      <failure>{&quot;message&quot;:&quot;&quot;,&quot;stack&quot;:&quot;Error: top\n    at Object.&lt;anonymous&gt; (/ci/app/top.test.js:1:24)\n    at Promise.finally.completed (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1834:28)\n    at new Promise (&lt;anonymous&gt;)\n    at callAsyncCircusFn (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1774:10)\n    at _callCircusHook (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1136:40)\n    at _runTestsForDescribeBlockOnce (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:1039:7)\n    at _runTestsForDescribeBlock (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:824:5)\n    at run (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:789:3)\n    at runAndTransformResultsToJestFormat (/ci/app/node_modules/jest-circus/build/jestAdapterInit.js:2300:21)\n    at jestAdapter (/ci/app/node_modules/jest-circus/build/runner.js:111:19)\n    at runTestInternal (/ci/app/node_modules/jest-runner/build/index.js:247:16)\n    at runTest (/ci/app/node_modules/jest-runner/build/index.js:315:7)&quot;}</failure>
    </testcase>
  </testsuite>
  <testsuite name="load.test.js" errors="1" failures="0" skipped="0" timestamp="1970-01-01T00:00:00" time="0" tests="0">
    <testcase classname="Test suite failed to run" name="load.test.js" time="0">
      <error>  ● Test suite failed to run

    load

    &gt; 1 | throw new Error(&apos;load&apos;);
        |       ^

      at Object.&lt;anonymous&gt; (load.test.js:1:7)
</error>
    </testcase>
    <testcase classname="Test suite failed to run" name="load.test.js" time="0">
      <failure>{}</failure>
    </testcase>
  </testsuite>
</testsuites>