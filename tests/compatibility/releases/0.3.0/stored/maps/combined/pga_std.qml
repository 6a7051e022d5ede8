<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.27767348289489746" classificationMax="0.32226690649986267">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.27767348289489746" maximumValue="0.32226690649986267">
<item value="0.27767348289489746" color="#f7fcfd" alpha="255" label="0.28"/>
<item value="0.28882183879613876" color="#bfd3e6" alpha="255" label="0.29"/>
<item value="0.29997019469738007" color="#8c96c6" alpha="255" label="0.3"/>
<item value="0.31111855059862137" color="#88419d" alpha="255" label="0.31"/>
<item value="0.32226690649986267" color="#4d004b" alpha="255" label="0.32"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>