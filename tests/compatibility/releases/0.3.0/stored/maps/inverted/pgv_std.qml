<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.4000000059604645" classificationMax="0.44000000655651095">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.4000000059604645" maximumValue="0.44000000655651095">
<item value="0.4000000059604645" color="#f7fcfd" alpha="255" label="0.4"/>
<item value="0.41000000610947607" color="#bfd3e6" alpha="255" label="0.41"/>
<item value="0.4200000062584877" color="#8c96c6" alpha="255" label="0.42"/>
<item value="0.43000000640749936" color="#88419d" alpha="255" label="0.43"/>
<item value="0.44000000655651095" color="#4d004b" alpha="255" label="0.44"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>