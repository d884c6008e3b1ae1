<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="11" failures="6" errors="0" time="0.018705878">
    <testsuite name="hooks.test.js" timestamp="2026-12-21T02:51:05.146Z" hostname="ci" tests="8" failures="4" errors="0" skipped="1" time="0.012922742">
        <testcase classname="hooks.test.js" name="known" time="0.004166603">
            <failure message="known" type="Error">
Error: known
 ❯ hooks.test.js:1:29
            </failure>
        </testcase>
        <testcase classname="hooks.test.js" name="outer &gt; setup &gt; a" time="0">
            <skipped/>
        </testcase>
        <testcase classname="hooks.test.js" name="outer &gt; cleanup &gt; a" time="0.000549044">
        </testcase>
        <testcase classname="hooks.test.js" name="twin &gt; a" time="0.000160835">
        </testcase>
        <testcase classname="hooks.test.js" name="twin" time="0.000542983">
            <failure message="twin" type="Error">
Error: twin
 ❯ hooks.test.js:7:32
            </failure>
        </testcase>
        <testcase classname="hooks.test.js" name="last" time="0.000250527">
        </testcase>
        <testcase classname="hooks.test.js" name="setup" time="0.00478585">
            <failure message="setup" type="Error">
Error: setup
 ❯ hooks.test.js:3:57
            </failure>
        </testcase>
        <testcase classname="hooks.test.js" name="cleanup" time="0.001103919">
            <failure message="cleanup" type="Error">
Error: cleanup
 ❯ hooks.test.js:4:58
            </failure>
        </testcase>
    </testsuite>
    <testsuite name="load.test.js" timestamp="2026-12-21T02:51:05.154Z" hostname="ci" tests="1" failures="1" errors="0" skipped="0" time="0">
        <testcase classname="load.test.js" name="load.test.js" time="0">
            <failure message="load" type="Error">
Error: load
 ❯ load.test.js:1:7
            </failure>
        </testcase>
    </testsuite>
    <testsuite name="top.test.js" timestamp="2026-12-21T02:51:05.155Z" hostname="ci" tests="2" failures="1" errors="0" skipped="0" time="0.005783136">
        <testcase classname="top.test.js" name="a" time="0.001445899">
        </testcase>
        <testcase classname="top.test.js" name="top.test.js" time="0.005783136">
            <failure message="top" type="Error">
Error: top
 ❯ top.test.js:1:24
            </failure>
        </testcase>
    </testsuite>
</testsuites>
