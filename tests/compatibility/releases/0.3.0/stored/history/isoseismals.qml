<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="categorizedSymbol" attr="intensity">
<categories>
<category value="8" symbol="0" label="VIII" render="true"/>
<category value="7" symbol="1" label="VII" render="true"/>
<category value="6" symbol="2" label="VI" render="true"/>
<category value="5" symbol="3" label="V" render="true"/>
<category value="4" symbol="4" label="IV" render="true"/>
</categories>
<symbols>
<symbol name="0" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="255,145,0,217"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.1"/></Option>
</layer>
</symbol>
<symbol name="1" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="255,200,0,217"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.1"/></Option>
</layer>
</symbol>
<symbol name="2" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="255,255,0,217"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.1"/></Option>
</layer>
</symbol>
<symbol name="3" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="122,255,147,217"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.1"/></Option>
</layer>
</symbol>
<symbol name="4" type="fill" alpha="1" clip_to_extent="1">
<layer class="SimpleFill" enabled="1"><Option type="Map"><Option name="color" type="QString" value="128,255,255,217"/><Option name="outline_style" type="QString" value="no"/><Option name="outline_color" type="QString" value="0,0,0,0"/><Option name="outline_width" type="QString" value="0.1"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>