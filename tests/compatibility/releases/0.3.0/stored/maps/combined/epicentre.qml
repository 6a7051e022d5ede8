<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Epicentre" filter=""/>
</rules>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="star"/><Option name="size" type="QString" value="6"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.35"/><Option name="color" type="QString" value="255,255,255,255"/><Option name="outline_color" type="QString" value="0,0,0,255"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>