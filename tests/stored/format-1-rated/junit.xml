<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rated" tests="8" failures="0" errors="0" time="0">
  <testsuite name="rated" tests="8" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="rated" name="stage" time="0" />
    <testcase classname="rated" name="step-up" time="0" />
    <testcase classname="rated" name="set" time="0" />
    <testcase classname="rated" name="set-sun-planet" time="0" />
    <testcase classname="rated" name="set-planet-ring" time="0" />
    <testcase classname="rated" name="reducer" time="0" />
    <testcase classname="rated" name="motor" time="0" />
    <testcase classname="rated" name="balls" time="0" />
  </testsuite>
</testsuites>
