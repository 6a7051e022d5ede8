<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="1.4105000186302066" classificationMax="62.88919635655297">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="1.4105000186302066" maximumValue="62.88919635655297">
<item value="1.4105000186302066" color="#a0e6ff" alpha="255" label="1.4"/>
<item value="2.8143175324357537" color="#80ffff" alpha="255" label="2.8"/>
<item value="5.175734999004387" color="#7aff93" alpha="255" label="5.2"/>
<item value="9.084752654070424" color="#ffff00" alpha="255" label="9.1"/>
<item value="18.47239650388912" color="#ffc800" alpha="255" label="18"/>
<item value="31.519262346983112" color="#ff9100" alpha="255" label="32"/>
<item value="62.88919635655297" color="#ff0000" alpha="255" label="63"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>