<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.2932012975215912" classificationMax="0.34036943316459656">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.2932012975215912" maximumValue="0.34036943316459656">
<item value="0.2932012975215912" color="#f7fcfd" alpha="255" label="0.29"/>
<item value="0.30499333143234253" color="#bfd3e6" alpha="255" label="0.3"/>
<item value="0.31678536534309387" color="#8c96c6" alpha="255" label="0.32"/>
<item value="0.3285773992538452" color="#88419d" alpha="255" label="0.33"/>
<item value="0.34036943316459656" color="#4d004b" alpha="255" label="0.34"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>