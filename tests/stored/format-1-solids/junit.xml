<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="solids" tests="2" failures="0" errors="0" time="0">
  <testsuite name="solids" tests="2" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="solids" name="spur" time="0">
      <system-out>warning: contact ratio 1.066 is below 1.2; use [14, 17] teeth
remedy: {module: 1, teeth: [18, 22]}</system-out>
    </testcase>
    <testcase classname="solids" name="pump" time="0" />
  </testsuite>
</testsuites>
