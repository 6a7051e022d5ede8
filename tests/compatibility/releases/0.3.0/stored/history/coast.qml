<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 enableorderby="0" type="RuleRenderer">
<rules key="root">
<rule key="rule0" symbol="0" label="Coast" filter=""/>
</rules>
<symbols>
<symbol name="0" type="line" alpha="1" clip_to_extent="1">
<layer class="SimpleLine" enabled="1"><Option type="Map"><Option name="line_color" type="QString" value="51,71,91,255"/><Option name="line_width" type="QString" value="0.18"/><Option name="joinstyle" type="QString" value="round"/><Option name="capstyle" type="QString" value="flat"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>

</qgis>