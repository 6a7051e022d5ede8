<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="3" classificationMax="9">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="3" maximumValue="9">
<item value="3" color="#a0e6ff" alpha="255" label="III"/>
<item value="4" color="#80ffff" alpha="255" label="IV"/>
<item value="5" color="#7aff93" alpha="255" label="V"/>
<item value="6" color="#ffff00" alpha="255" label="VI"/>
<item value="7" color="#ffc800" alpha="255" label="VII"/>
<item value="8" color="#ff9100" alpha="255" label="VIII"/>
<item value="9" color="#ff0000" alpha="255" label="IX"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>