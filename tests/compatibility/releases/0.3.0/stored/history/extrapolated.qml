<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Extrapolated beyond the data" filter=""/>
</rules>
<symbols>
<symbol name="0" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="255,255,255,76"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.2"/></Option>
</layer>
<layer class="LinePatternFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="160,160,160,255"/><Option name="line_width" type="QString" value="0.12"/><Option name="distance" type="QString" value="1.3"/><Option name="angle" type="QString" value="45"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>