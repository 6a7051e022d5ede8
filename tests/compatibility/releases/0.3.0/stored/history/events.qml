<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Epicentre, strongest somewhere" filter="coalesce(attribute(&#39;strongest_km2&#39;), attribute(&#39;strong_km2&#39;)) &gt; 0"/>
<rule key="rule1" symbol="1" label="Epicentre, nowhere the strongest" filter="coalesce(attribute(&#39;strongest_km2&#39;), attribute(&#39;strong_km2&#39;)) = 0"/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="star"/><Option name="size" type="QString" value="3.4"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.2"/><Option name="color" type="QString" value="255,255,255,255"/><Option name="outline_color" type="QString" value="0,0,0,255"/></Option>
</layer>
</symbol>
<symbol name="1" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="star"/><Option name="size" type="QString" value="2"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.1"/><Option name="color" type="QString" value="255,255,255,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>
<labeling type="simple"><settings>
<text-style fieldName="date" isExpression="0" allowHtml="0" fontSize="7" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="6" placementFlags="1" dist="0.4" distUnits="MM" offsetType="1" priority="2"/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="1" scaleMin="0" scaleMax="1500000"/>
</settings></labeling>

</qgis>