<?xml version='1.0' encoding='utf-8'?>
<opsa-mef>
  <define-fault-tree name="System">
    <define-gate name="G1">
      <and>
        <gate name="G4" />
        <gate name="G3" />
        <gate name="G2" />
      </and>
    </define-gate>
    <define-gate name="G2">
      <or>
        <basic-event name="D" />
        <basic-event name="E" />
        <basic-event name="Pump_1" />
      </or>
    </define-gate>
    <define-gate name="G3">
      <or>
        <basic-event name="D" />
        <basic-event name="Zawór_ż" />
      </or>
    </define-gate>
    <define-gate name="G4">
      <or>
        <basic-event name="_C1" />
        <basic-event name="Pump_1" />
      </or>
    </define-gate>
    <define-basic-event name="_C1">
      <label>=C1</label>
      <attributes>
        <attribute name="relkit-name" value="&quot;=C1&quot;" />
      </attributes>
      <float value="0.3" />
    </define-basic-event>
    <define-basic-event name="D">
      <float value="0.4" />
    </define-basic-event>
    <define-basic-event name="E">
      <float value="0.45" />
    </define-basic-event>
    <define-basic-event name="Pump_1">
      <label>Pump 1</label>
      <attributes>
        <attribute name="relkit-name" value="&quot;Pump 1&quot;" />
      </attributes>
      <float value="0.1" />
    </define-basic-event>
    <define-basic-event name="Zawór_ż">
      <label>Zawór ż</label>
      <attributes>
        <attribute name="relkit-name" value="&quot;Zawór ż&quot;" />
      </attributes>
      <float value="0.2" />
    </define-basic-event>
  </define-fault-tree>
</opsa-mef>
