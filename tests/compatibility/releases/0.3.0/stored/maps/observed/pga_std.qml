<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.39256179332733154" classificationMax="0.44431188702583313">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.39256179332733154" maximumValue="0.44431188702583313">
<item value="0.39256179332733154" color="#f7fcfd" alpha="255" label="0.39"/>
<item value="0.40549931675195694" color="#bfd3e6" alpha="255" label="0.41"/>
<item value="0.41843684017658234" color="#8c96c6" alpha="255" label="0.42"/>
<item value="0.43137436360120773" color="#88419d" alpha="255" label="0.43"/>
<item value="0.44431188702583313" color="#4d004b" alpha="255" label="0.44"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>