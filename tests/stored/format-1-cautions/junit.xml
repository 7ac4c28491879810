<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="cautions" tests="10" failures="0" errors="0" time="0">
  <testsuite name="cautions" tests="10" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="cautions" name="no-play" time="0" />
    <testcase classname="cautions" name="keyed" time="0" />
    <testcase classname="cautions" name="free-sum" time="0" />
    <testcase classname="cautions" name="deep-shift" time="0" />
    <testcase classname="cautions" name="acetal" time="0" />
    <testcase classname="cautions" name="steep" time="0" />
    <testcase classname="cautions" name="smallest-module=2-teeth_1=20" time="0" />
    <testcase classname="cautions" name="flats" time="0" />
    <testcase classname="cautions" name="flats-sun-planet" time="0" />
    <testcase classname="cautions" name="flats-planet-ring" time="0" />
  </testsuite>
</testsuites>
