<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.27798140048980713" classificationMax="0.30577954053878786">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.27798140048980713" maximumValue="0.30577954053878786">
<item value="0.27798140048980713" color="#f7fcfd" alpha="255" label="0.28"/>
<item value="0.2849309355020523" color="#bfd3e6" alpha="255" label="0.28"/>
<item value="0.2918804705142975" color="#8c96c6" alpha="255" label="0.29"/>
<item value="0.2988300055265427" color="#88419d" alpha="255" label="0.3"/>
<item value="0.30577954053878786" color="#4d004b" alpha="255" label="0.31"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>