<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.00030825872090645134" classificationMax="0.16289745271205902">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.00030825872090645134" maximumValue="0.16289745271205902">
<item value="0.00030825872090645134" color="#f7fcfd" alpha="255" label="0.00031"/>
<item value="0.040955557218694594" color="#bfd3e6" alpha="255" label="0.041"/>
<item value="0.08160285571648274" color="#8c96c6" alpha="255" label="0.082"/>
<item value="0.12225015421427088" color="#88419d" alpha="255" label="0.12"/>
<item value="0.16289745271205902" color="#4d004b" alpha="255" label="0.16"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>