<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">
      <or>
        <basic-event name="Tank"/>
        <atleast min="2">
          <basic-event name="Pump1"/>
          <basic-event name="Pump2"/>
          <basic-event name="Pump3"/>
        </atleast>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="Tank"><float value="0.001"/></define-basic-event>
    <define-basic-event name="Pump1"><float value="0.1"/></define-basic-event>
    <define-basic-event name="Pump2"><float value="0.1"/></define-basic-event>
    <define-basic-event name="Pump3"><float value="0.1"/></define-basic-event>
  </model-data>
</opsa-mef>
