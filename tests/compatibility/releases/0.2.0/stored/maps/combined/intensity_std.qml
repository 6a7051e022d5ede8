<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.21605397760868073" classificationMax="0.497228741645813">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.21605397760868073" maximumValue="0.497228741645813">
<item value="0.21605397760868073" color="#f7fcfd" alpha="255" label="0.22"/>
<item value="0.2863476686179638" color="#bfd3e6" alpha="255" label="0.29"/>
<item value="0.35664135962724686" color="#8c96c6" alpha="255" label="0.36"/>
<item value="0.4269350506365299" color="#88419d" alpha="255" label="0.43"/>
<item value="0.497228741645813" color="#4d004b" alpha="255" label="0.5"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>