<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.2947051702551811" classificationMax="177.8279410038921">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.2947051702551811" maximumValue="177.8279410038921">
<item value="0.2947051702551811" color="#a0e6ff" alpha="255" label="0.29"/>
<item value="1.4114316893287422" color="#80ffff" alpha="255" label="1.4"/>
<item value="4.6528764320551215" color="#7aff93" alpha="255" label="4.7"/>
<item value="9.642223972542295" color="#ffff00" alpha="255" label="9.6"/>
<item value="19.98172195078141" color="#ffc800" alpha="255" label="20"/>
<item value="41.408415035298866" color="#ff9100" alpha="255" label="41"/>
<item value="85.8112649129577" color="#ff0000" alpha="255" label="86"/>
<item value="177.8279410038921" color="#c80000" alpha="255" label="180"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>