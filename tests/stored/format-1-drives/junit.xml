<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="drives" tests="25" failures="0" errors="0" time="0">
  <testsuite name="drives" tests="25" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="drives" name="sized" time="0" />
    <testcase classname="drives" name="sized-stage-1" time="0" />
    <testcase classname="drives" name="sized-stage-2" time="0" />
    <testcase classname="drives" name="slide" time="0" />
    <testcase classname="drives" name="slide-stage-1" time="0" />
    <testcase classname="drives" name="slide-stage-1-sun-planet" time="0" />
    <testcase classname="drives" name="slide-stage-1-planet-ring" time="0" />
    <testcase classname="drives" name="slide-stage-2" time="0" />
    <testcase classname="drives" name="slide-stage-2-wheel_1-wheel_2" time="0" />
    <testcase classname="drives" name="slide-stage-2-wheel_2-wheel_3" time="0" />
    <testcase classname="drives" name="slide-stage-3" time="0" />
    <testcase classname="drives" name="stepped" time="0" />
    <testcase classname="drives" name="stepped-sun-planet_1" time="0" />
    <testcase classname="drives" name="stepped-planet_2-ring" time="0" />
    <testcase classname="drives" name="wolfrom" time="0" />
    <testcase classname="drives" name="wolfrom-sun-planet_1" time="0" />
    <testcase classname="drives" name="wolfrom-planet_1-ring_1" time="0" />
    <testcase classname="drives" name="wolfrom-planet_2-ring_2" time="0" />
    <testcase classname="drives" name="compound-cycloid" time="0" />
    <testcase classname="drives" name="compound-cycloid-disc_1-ring_1" time="0" />
    <testcase classname="drives" name="compound-cycloid-disc_2-ring_2" time="0" />
    <testcase classname="drives" name="actuator" time="0">
      <system-out>warning: the eccentric bearing lasts 14,275 h, less than the assumed life of 20,000 h; use {clearance: 0.005}
remedy: {clearance: 0.005}</system-out>
    </testcase>
    <testcase classname="drives" name="pump" time="0" />
    <testcase classname="drives" name="duty" time="0" />
    <testcase classname="drives" name="printed-rack" time="0" />
  </testsuite>
</testsuites>
