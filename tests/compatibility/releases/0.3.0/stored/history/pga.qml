<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.02192399454612092" classificationMax="0.6320200302563184">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.02192399454612092" maximumValue="0.6320200302563184">
<item value="0.02192399454612092" color="#a0e6ff" alpha="255" label="0.022"/>
<item value="0.043744120111458326" color="#80ffff" alpha="255" label="0.044"/>
<item value="0.0678601929827974" color="#7aff93" alpha="255" label="0.068"/>
<item value="0.10961126305488877" color="#ffff00" alpha="255" label="0.11"/>
<item value="0.20109503634190534" color="#ffc800" alpha="255" label="0.2"/>
<item value="0.3167603705611891" color="#ff9100" alpha="255" label="0.32"/>
<item value="0.6320200302563184" color="#ff0000" alpha="255" label="0.63"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>