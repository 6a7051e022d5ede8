<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.16566650569438934" classificationMax="0.7876134514808655">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.16566650569438934" maximumValue="0.7876134514808655">
<item value="0.16566650569438934" color="#f7fcfd" alpha="255" label="0.17"/>
<item value="0.3211532421410084" color="#bfd3e6" alpha="255" label="0.32"/>
<item value="0.4766399785876274" color="#8c96c6" alpha="255" label="0.48"/>
<item value="0.6321267150342464" color="#88419d" alpha="255" label="0.63"/>
<item value="0.7876134514808655" color="#4d004b" alpha="255" label="0.79"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>