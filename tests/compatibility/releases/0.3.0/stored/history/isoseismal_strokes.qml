<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Isoseismal, held by the data" filter="NOT &#34;inferred&#34;"/>
<rule key="rule1" symbol="1" label="Isoseismal, inferred" filter="&#34;inferred&#34;"/>
</rules>
<symbols>
<symbol name="0" type="line" alpha="1" clip_to_extent="1">
<layer class="SimpleLine" enabled="1"><Option type="Map"><Option name="line_color" type="QString" value="50,50,50,255"/><Option name="line_width" type="QString" value="0.25"/><Option name="joinstyle" type="QString" value="round"/><Option name="capstyle" type="QString" value="flat"/></Option>
</layer>
</symbol>
<symbol name="1" type="line" alpha="1" clip_to_extent="1">
<layer class="SimpleLine" enabled="1"><Option type="Map"><Option name="line_color" type="QString" value="50,50,50,255"/><Option name="line_width" type="QString" value="0.25"/><Option name="joinstyle" type="QString" value="round"/><Option name="capstyle" type="QString" value="flat"/><Option name="use_custom_dash" type="QString" value="1"/><Option name="customdash" type="QString" value="1.6;1.1"/><Option name="customdash_unit" type="QString" value="MM"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>
<labeling type="simple"><settings>
<text-style fieldName="label" isExpression="0" allowHtml="0" fontSize="10" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.9" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="4" placementFlags="1" dist="0" distUnits="MM" offsetType="1" priority="9" geometryGeneratorEnabled="1" geometryGeneratorType="LineGeometry" geometryGenerator="collect_geometries(array_filter(array_foreach(generate_series(1, num_geometries($geometry)), geometry_n($geometry, @element)), coalesce(length(transform(@element, @layer_crs, &#39;EPSG:4087&#39;)), length(@element)) * 1000 &gt; 34 * coalesce(@map_scale, 882638)))"/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
<dd_properties><Option type="Map"><Option name="type" type="QString" value="collection"/><Option name="properties" type="Map"><Option name="Bold" type="Map"><Option name="active" type="bool" value="true"/><Option name="expression" type="QString" value="TRUE"/><Option name="type" type="int" value="3"/></Option></Option></Option></dd_properties>
</settings></labeling>

</qgis>