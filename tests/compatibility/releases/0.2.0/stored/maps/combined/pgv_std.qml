<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.29322272539138794" classificationMax="0.32254499793052677">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.29322272539138794" maximumValue="0.32254499793052677">
<item value="0.29322272539138794" color="#f7fcfd" alpha="255" label="0.29"/>
<item value="0.30055329352617266" color="#bfd3e6" alpha="255" label="0.3"/>
<item value="0.3078838616609574" color="#8c96c6" alpha="255" label="0.31"/>
<item value="0.31521442979574205" color="#88419d" alpha="255" label="0.32"/>
<item value="0.32254499793052677" color="#4d004b" alpha="255" label="0.32"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>