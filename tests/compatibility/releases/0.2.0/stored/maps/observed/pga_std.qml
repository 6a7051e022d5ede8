<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.39256182312965393" classificationMax="0.44431182742118835">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.39256182312965393" maximumValue="0.44431182742118835">
<item value="0.39256182312965393" color="#f7fcfd" alpha="255" label="0.39"/>
<item value="0.40549932420253754" color="#bfd3e6" alpha="255" label="0.41"/>
<item value="0.41843682527542114" color="#8c96c6" alpha="255" label="0.42"/>
<item value="0.43137432634830475" color="#88419d" alpha="255" label="0.43"/>
<item value="0.44431182742118835" color="#4d004b" alpha="255" label="0.44"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>