<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.20698626339435577" classificationMax="0.6183694005012512">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.20698626339435577" maximumValue="0.6183694005012512">
<item value="0.20698626339435577" color="#f7fcfd" alpha="255" label="0.21"/>
<item value="0.30983204767107964" color="#bfd3e6" alpha="255" label="0.31"/>
<item value="0.4126778319478035" color="#8c96c6" alpha="255" label="0.41"/>
<item value="0.5155236162245274" color="#88419d" alpha="255" label="0.52"/>
<item value="0.6183694005012512" color="#4d004b" alpha="255" label="0.62"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>