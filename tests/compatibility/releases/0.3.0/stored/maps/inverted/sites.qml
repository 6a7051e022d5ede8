<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="1" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="IX" filter="&#34;degree&#34; = 9 AND &#34;degree&#34; IS NOT NULL AND NOT (coalesce(&#34;outlier&#34;, 0))"/>
<rule key="rule1" symbol="1" label="VIII" filter="&#34;degree&#34; = 8 AND &#34;degree&#34; IS NOT NULL AND NOT (coalesce(&#34;outlier&#34;, 0))"/>
<rule key="rule2" symbol="2" label="VII" filter="&#34;degree&#34; = 7 AND &#34;degree&#34; IS NOT NULL AND NOT (coalesce(&#34;outlier&#34;, 0))"/>
<rule key="rule3" symbol="3" label="VI" filter="&#34;degree&#34; = 6 AND &#34;degree&#34; IS NOT NULL AND NOT (coalesce(&#34;outlier&#34;, 0))"/>
<rule key="rule4" symbol="4" label="V" filter="&#34;degree&#34; = 5 AND &#34;degree&#34; IS NOT NULL AND NOT (coalesce(&#34;outlier&#34;, 0))"/>
<rule key="rule5" symbol="5" label="Site not used" filter="TRUE AND NOT (coalesce(&#34;outlier&#34;, 0)) AND NOT (&#34;degree&#34; IS NOT NULL)"/>
<rule key="rule6" symbol="6" label="Outlier (Chauvenet)" filter="coalesce(&#34;outlier&#34;, 0)"/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="1.8"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,0,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="1" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="1.8"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,145,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="2" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="1.8"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,200,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="3" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="1.8"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,255,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="4" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="1.8"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="122,255,147,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="5" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="cross2"/><Option name="size" type="QString" value="1.44"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="119,119,119,255"/><Option name="outline_color" type="QString" value="119,119,119,255"/></Option>
</layer>
</symbol>
<symbol name="6" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="diamond"/><Option name="size" type="QString" value="2.36"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.25"/><Option name="color" type="QString" value="255,255,255,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
<data_defined_properties><Option type="Map"><Option name="type" type="QString" value="collection"/><Option name="properties" type="Map"><Option name="fillColor" type="Map"><Option name="active" type="bool" value="true"/><Option name="expression" type="QString" value="CASE WHEN &#34;degree&#34; = 9 THEN &#39;#ff0000&#39; WHEN &#34;degree&#34; = 8 THEN &#39;#ff9100&#39; WHEN &#34;degree&#34; = 7 THEN &#39;#ffc800&#39; WHEN &#34;degree&#34; = 6 THEN &#39;#ffff00&#39; WHEN &#34;degree&#34; = 5 THEN &#39;#7aff93&#39; END"/><Option name="type" type="int" value="3"/></Option></Option></Option></data_defined_properties>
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