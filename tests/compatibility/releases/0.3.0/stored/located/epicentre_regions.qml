<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="categorizedSymbol" attr="probability">
<categories>
<category value="50" symbol="0" label="50%" render="true"/>
<category value="90" symbol="1" label="90%" render="true"/>
</categories>
<symbols>
<symbol name="0" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="91,42,134,76"/><Option name="outline_style" type="QString" value="solid"/><Option name="outline_color" type="QString" value="91,42,134,255"/><Option name="outline_width" type="QString" value="0.4"/></Option>
</layer>
</symbol>
<symbol name="1" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="91,42,134,41"/><Option name="outline_style" type="QString" value="solid"/><Option name="outline_color" type="QString" value="91,42,134,255"/><Option name="outline_width" type="QString" value="0.4"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>