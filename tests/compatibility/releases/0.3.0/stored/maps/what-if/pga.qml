<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.006243494979263249" classificationMax="0.7467854666886057">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.006243494979263249" maximumValue="0.7467854666886057">
<item value="0.006243494979263249" color="#a0e6ff" alpha="255" label="0.0062"/>
<item value="0.027579669475730127" color="#80ffff" alpha="255" label="0.028"/>
<item value="0.06196048041077702" color="#7aff93" alpha="255" label="0.062"/>
<item value="0.11544763661088801" color="#ffff00" alpha="255" label="0.12"/>
<item value="0.215107383136452" color="#ffc800" alpha="255" label="0.22"/>
<item value="0.4007980382982432" color="#ff9100" alpha="255" label="0.4"/>
<item value="0.7467854666886057" color="#ff0000" alpha="255" label="0.75"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>