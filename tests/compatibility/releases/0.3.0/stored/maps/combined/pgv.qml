<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.9702573257062731" classificationMax="77.6411685090023">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.9702573257062731" maximumValue="77.6411685090023">
<item value="0.9702573257062731" color="#a0e6ff" alpha="255" label="0.97"/>
<item value="1.9359178778042125" color="#80ffff" alpha="255" label="1.9"/>
<item value="3.695659765257446" color="#7aff93" alpha="255" label="3.7"/>
<item value="8.458041591238803" color="#ffff00" alpha="255" label="8.5"/>
<item value="20.370315255159845" color="#ffc800" alpha="255" label="20"/>
<item value="38.912762460615745" color="#ff9100" alpha="255" label="39"/>
<item value="77.6411685090023" color="#ff0000" alpha="255" label="78"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>