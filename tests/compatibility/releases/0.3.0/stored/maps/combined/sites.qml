<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="1" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="VIII" filter="&#34;degree&#34; = 8 AND &#34;degree&#34; IS NOT NULL AND coalesce(&#34;reports&#34;, 0) &gt; 0"/>
<rule key="rule1" symbol="1" label="VII" filter="&#34;degree&#34; = 7 AND &#34;degree&#34; IS NOT NULL AND coalesce(&#34;reports&#34;, 0) &gt; 0"/>
<rule key="rule2" symbol="2" label="VI" filter="&#34;degree&#34; = 6 AND &#34;degree&#34; IS NOT NULL AND coalesce(&#34;reports&#34;, 0) &gt; 0"/>
<rule key="rule3" symbol="3" label="V" filter="&#34;degree&#34; = 5 AND &#34;degree&#34; IS NOT NULL AND coalesce(&#34;reports&#34;, 0) &gt; 0"/>
<rule key="rule4" symbol="4" label="Site not used" filter="TRUE AND NOT (&#34;degree&#34; IS NOT NULL AND coalesce(&#34;reports&#34;, 0) &gt; 0)"/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="square"/><Option name="size" type="QString" value="1.62"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,145,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="1" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="square"/><Option name="size" type="QString" value="1.62"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,200,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="2" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="square"/><Option name="size" type="QString" value="1.62"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,255,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="3" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="square"/><Option name="size" type="QString" value="1.62"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="122,255,147,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="4" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="cross2"/><Option name="size" type="QString" value="1.44"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="119,119,119,255"/><Option name="outline_color" type="QString" value="119,119,119,255"/></Option>
</layer>
</symbol>
</symbols>
<orderby><orderByClause asc="1" nullsFirst="1">&#34;degree&#34;</orderByClause></orderby>
</renderer-v2>
<layerOpacity>1</layerOpacity>
<labeling type="simple"><settings>
<text-style fieldName="name" isExpression="0" allowHtml="0" fontSize="7" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="6" placementFlags="1" dist="0.4" distUnits="MM" offsetType="1" priority="2"/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="1" scaleMin="0" scaleMax="250000"/>
</settings></labeling>

</qgis>