<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.0" classificationMax="1.3918225765228271">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.0" maximumValue="1.3918225765228271">
<item value="0.0" color="#ffffcc" alpha="255" label="0"/>
<item value="0.3479556441307068" color="#fed976" alpha="255" label="0.35"/>
<item value="0.6959112882614136" color="#fd8d3c" alpha="255" label="0.7"/>
<item value="1.0438669323921204" color="#e31a1c" alpha="255" label="1"/>
<item value="1.3918225765228271" color="#800026" alpha="255" label="1.4"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>