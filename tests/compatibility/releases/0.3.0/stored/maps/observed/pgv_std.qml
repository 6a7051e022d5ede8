<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.40342098474502563" classificationMax="0.4982791543006897">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.40342098474502563" maximumValue="0.4982791543006897">
<item value="0.40342098474502563" color="#f7fcfd" alpha="255" label="0.4"/>
<item value="0.42713552713394165" color="#bfd3e6" alpha="255" label="0.43"/>
<item value="0.45085006952285767" color="#8c96c6" alpha="255" label="0.45"/>
<item value="0.4745646119117737" color="#88419d" alpha="255" label="0.47"/>
<item value="0.4982791543006897" color="#4d004b" alpha="255" label="0.5"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>