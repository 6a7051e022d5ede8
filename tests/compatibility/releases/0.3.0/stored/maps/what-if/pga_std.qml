<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.39000001549720764" classificationMax="0.4290000170469284">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.39000001549720764" maximumValue="0.4290000170469284">
<item value="0.39000001549720764" color="#f7fcfd" alpha="255" label="0.39"/>
<item value="0.3997500158846378" color="#bfd3e6" alpha="255" label="0.4"/>
<item value="0.409500016272068" color="#8c96c6" alpha="255" label="0.41"/>
<item value="0.41925001665949824" color="#88419d" alpha="255" label="0.42"/>
<item value="0.4290000170469284" color="#4d004b" alpha="255" label="0.43"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>