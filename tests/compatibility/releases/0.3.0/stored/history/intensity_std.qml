<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.00030825872090645134" classificationMax="0.7869228720664978">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.00030825872090645134" maximumValue="0.7869228720664978">
<item value="0.00030825872090645134" color="#f7fcfd" alpha="255" label="0.00031"/>
<item value="0.1969619120573043" color="#bfd3e6" alpha="255" label="0.2"/>
<item value="0.3936155653937021" color="#8c96c6" alpha="255" label="0.39"/>
<item value="0.5902692187301" color="#88419d" alpha="255" label="0.59"/>
<item value="0.7869228720664978" color="#4d004b" alpha="255" label="0.79"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>