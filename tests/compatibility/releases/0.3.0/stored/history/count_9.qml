<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.0" classificationMax="0.06914671510457993">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.0" maximumValue="0.06914671510457993">
<item value="0.0" color="#ffffcc" alpha="255" label="0"/>
<item value="0.01728667877614498" color="#fed976" alpha="255" label="0.017"/>
<item value="0.03457335755228996" color="#fd8d3c" alpha="255" label="0.035"/>
<item value="0.051860036328434944" color="#e31a1c" alpha="255" label="0.052"/>
<item value="0.06914671510457993" color="#800026" alpha="255" label="0.069"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>