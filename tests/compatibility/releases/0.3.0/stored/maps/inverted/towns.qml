<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Town" filter="coalesce(coalesce(attribute(&#39;isolation_km&#39;), attribute(&#39;isol_km&#39;)) * 1e6 &gt; 15 * coalesce(@map_scale, 1028839), TRUE)"/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="square"/><Option name="size" type="QString" value="1.3"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.2"/><Option name="color" type="QString" value="34,34,34,255"/><Option name="outline_color" type="QString" value="255,255,255,255"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>
<labeling type="simple"><settings>
<text-style fieldName="name" isExpression="0" allowHtml="0" fontSize="8" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="6" placementFlags="1" dist="0.4" distUnits="MM" offsetType="1" priority="5"/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
</settings></labeling>

</qgis>