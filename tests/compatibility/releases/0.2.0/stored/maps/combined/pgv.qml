<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="2.78206518487072" classificationMax="82.60408663498795">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="2.78206518487072" maximumValue="82.60408663498795">
<item value="2.78206518487072" color="#80ffff" alpha="255" label="2.8"/>
<item value="5.550949821159476" color="#7aff93" alpha="255" label="5.6"/>
<item value="8.89973590840683" color="#ffff00" alpha="255" label="8.9"/>
<item value="18.59562795509995" color="#ffc800" alpha="255" label="19"/>
<item value="41.40011366689714" color="#ff9100" alpha="255" label="41"/>
<item value="82.60408663498795" color="#ff0000" alpha="255" label="83"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>