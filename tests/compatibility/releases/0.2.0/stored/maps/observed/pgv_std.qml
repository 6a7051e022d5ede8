<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.40342098474502563" classificationMax="0.4982790946960449">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.40342098474502563" maximumValue="0.4982790946960449">
<item value="0.40342098474502563" color="#f7fcfd" alpha="255" label="0.4"/>
<item value="0.42713551223278046" color="#bfd3e6" alpha="255" label="0.43"/>
<item value="0.4508500397205353" color="#8c96c6" alpha="255" label="0.45"/>
<item value="0.4745645672082901" color="#88419d" alpha="255" label="0.47"/>
<item value="0.4982790946960449" color="#4d004b" alpha="255" label="0.5"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>