<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.03497710457151178" classificationMax="0.9748731846814469">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.03497710457151178" maximumValue="0.9748731846814469">
<item value="0.03497710457151178" color="#80ffff" alpha="255" label="0.035"/>
<item value="0.06978849863826317" color="#7aff93" alpha="255" label="0.07"/>
<item value="0.11191582093615207" color="#ffff00" alpha="255" label="0.11"/>
<item value="0.23542609729258956" color="#ffc800" alpha="255" label="0.24"/>
<item value="0.48859399456790337" color="#ff9100" alpha="255" label="0.49"/>
<item value="0.9748731846814469" color="#ff0000" alpha="255" label="0.97"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>