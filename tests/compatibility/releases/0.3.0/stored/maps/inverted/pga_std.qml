<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.38999998569488525" classificationMax="0.4289999842643738">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.38999998569488525" maximumValue="0.4289999842643738">
<item value="0.38999998569488525" color="#f7fcfd" alpha="255" label="0.39"/>
<item value="0.39974998533725736" color="#bfd3e6" alpha="255" label="0.4"/>
<item value="0.4094999849796295" color="#8c96c6" alpha="255" label="0.41"/>
<item value="0.4192499846220017" color="#88419d" alpha="255" label="0.42"/>
<item value="0.4289999842643738" color="#4d004b" alpha="255" label="0.43"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>