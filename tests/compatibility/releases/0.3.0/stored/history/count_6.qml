<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.0" classificationMax="2.0">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.0" maximumValue="2.0">
<item value="0.0" color="#ffffcc" alpha="255" label="0"/>
<item value="0.5" color="#fed976" alpha="255" label="0.5"/>
<item value="1.0" color="#fd8d3c" alpha="255" label="1"/>
<item value="1.5" color="#e31a1c" alpha="255" label="1.5"/>
<item value="2.0" color="#800026" alpha="255" label="2"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>