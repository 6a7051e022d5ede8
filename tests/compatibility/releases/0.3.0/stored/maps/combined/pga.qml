<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8" classificationMin="0.011259886400027508" classificationMax="0.921327655966752">
<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.011259886400027508" maximumValue="0.921327655966752">
<item value="0.011259886400027508" color="#a0e6ff" alpha="255" label="0.011"/>
<item value="0.022466427004805493" color="#80ffff" alpha="255" label="0.022"/>
<item value="0.046446548276257965" color="#7aff93" alpha="255" label="0.046"/>
<item value="0.10819217221097083" color="#ffff00" alpha="255" label="0.11"/>
<item value="0.2558849922277932" color="#ffc800" alpha="255" label="0.26"/>
<item value="0.4617576591582757" color="#ff9100" alpha="255" label="0.46"/>
<item value="0.921327655966752" color="#ff0000" alpha="255" label="0.92"/>
<rampLegendSettings useContinuousLegend="0"/>
</colorrampshader></rastershader></rasterrenderer></pipe>

</qgis>