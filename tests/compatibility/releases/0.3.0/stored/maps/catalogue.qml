<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 enableorderby="0" type="categorizedSymbol" attr="degree">
<categories>
<category value="9" symbol="0" label="IX" render="true"/>
<category value="8" symbol="1" label="VIII" render="true"/>
</categories>
<symbols>
<symbol name="0" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="5.5"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,0,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
<symbol name="1" type="marker" alpha="1" clip_to_extent="1">
<layer class="SimpleMarker" enabled="1"><Option type="Map"><Option name="name" type="QString" value="circle"/><Option name="size" type="QString" value="5.0"/><Option name="angle" type="QString" value="0"/><Option name="outline_width" type="QString" value="0.15"/><Option name="color" type="QString" value="255,145,0,255"/><Option name="outline_color" type="QString" value="34,34,34,255"/></Option>
</layer>
</symbol>
</symbols>
</renderer-v2>
<layerOpacity>1</layerOpacity>
<labeling type="simple"><settings>
<text-style fieldName="name" isExpression="0" allowHtml="0" fontSize="8" fontSizeUnit="Point" fontWeight="-1" textColor="20,20,20,255" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="6" placementFlags="1" dist="0.4" distUnits="MM" offsetType="1" priority="3"/>
<rendering drawLabels="1" labelPerPart="1" obstacle="0" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
</settings></labeling>

</qgis>