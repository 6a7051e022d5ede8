<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.16566632688045502" classificationMax="0.7876139283180237">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.16566632688045502" maximumValue="0.7876139283180237">
<item value="0.16566632688045502" color="#f7fcfd" alpha="255" label="0.17"/>
<item value="0.3211532272398472" color="#bfd3e6" alpha="255" label="0.32"/>
<item value="0.47664012759923935" color="#8c96c6" alpha="255" label="0.48"/>
<item value="0.6321270279586315" color="#88419d" alpha="255" label="0.63"/>
<item value="0.7876139283180237" color="#4d004b" alpha="255" label="0.79"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>