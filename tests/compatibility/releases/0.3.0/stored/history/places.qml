<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="VII" filter="clamp(1, floor(&#34;intensity&#34; + 0.5), 12) = 7"/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="pentagon"/><Option name="size" type="QString" value="3"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.3"/><Option name="color" type="QString" value="255,200,0,255"/><Option name="outline_color" type="QString" value="0,0,0,255"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>