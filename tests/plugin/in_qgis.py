"""Runs in QGIS's own Python, without a display. Each line of stdin calls a function here, and gets one of JSON.

usage: in_qgis.py PLUGINS_FOLDER
"""

import faulthandler
import gc
import json
import os
import sys
import time
import traceback
from pathlib import Path
from unittest.mock import Mock

ENVIRONMENT = dict(os.environ)

if __name__ == "__main__":
    import qgis.utils
    from qgis import core
    from qgis.gui import QgisInterface, QgsLayerTreeView, QgsMapCanvas
    from qgis.PyQt.QtCore import QEvent, QThreadPool, QTimer
    from qgis.PyQt.QtWidgets import QMainWindow


def start(plugins):
    window = QMainWindow()
    canvas = QgsMapCanvas(window)
    nothing = dict.fromkeys(["activeLayer", "browserModel", "messageBar"], lambda: None)
    panel, layers = QgsLayerTreeView(window), core.QgsLayerTreeModel(project().layerTreeRoot(), window)
    panel.setModel(layers)
    real = {"mainWindow": lambda: window, "mapCanvas": lambda: canvas, "layerTreeView": lambda: panel}
    qgis.utils.iface = Mock(QgisInterface, **real, **nothing)
    qgis.utils.plugin_paths = [plugins]
    sys.path += [plugins, core.QgsApplication.pkgDataPath() + "/python/plugins"]
    from processing.core.Processing import Processing

    Processing.initialize()
    qgis.utils.updateAvailablePlugins()
    (name,) = qgis.utils.available_plugins
    assert qgis.utils.loadPlugin(name) and qgis.utils.startPlugin(name)


def project():
    return core.QgsProject.instance()


def algorithm(name):
    return core.QgsApplication.processingRegistry().createAlgorithmById(f"isomap:{name}")


def reset(program, environment):
    from processing.core.ProcessingConfig import ProcessingConfig

    # QGIS's own event loop would do this. A closed dialog that lingered would go on hearing of new layers.
    core.QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    project().clear()
    ProcessingConfig.setSettingValue("ISOMAP_PROGRAM", program)
    os.environ.clear()
    os.environ.update(ENVIRONMENT | environment)


def add_scratch_layer(name, uri, rows, subset="", selected=(), uncommitted=()):
    """Each row is a geometry as WKT, and then its attributes."""
    layer = project().addMapLayer(core.QgsVectorLayer(uri, name, "memory"))

    def feature(row):
        made = core.QgsFeature(layer.fields())
        made.setGeometry(core.QgsGeometry.fromWkt(row[0]))
        made.setAttributes(row[1:])
        return made

    assert layer.dataProvider().addFeatures([feature(row) for row in rows])[0]
    layer.setSubsetString(subset)
    layer.selectByIds(list(selected))
    if uncommitted:
        assert layer.startEditing() and layer.addFeatures([feature(row) for row in uncommitted])
    return layer.id()


def add_raster_layer(path, crs=None, no_data=None):
    layer = project().addMapLayer(core.QgsRasterLayer(path, Path(path).stem))
    if crs:
        layer.setCrs(core.QgsCoordinateReferenceSystem(crs))
    if no_data is not None:
        layer.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(no_data, no_data)])
    return layer.id()


def tree(group=None):
    """Each node's name, whether it is checked, and its children or its layer."""

    def content(node):
        if isinstance(node, core.QgsLayerTreeGroup):
            return tree(node)
        layer = node.layer()
        assert layer is not None, node.name()
        count = layer.featureCount() if isinstance(layer, core.QgsVectorLayer) else layer.width()
        return {"source": layer.source(), "renderer": layer.renderer().type(), "valid": layer.isValid(), "count": count}

    group = project().layerTreeRoot() if group is None else group
    return [[node.name(), node.itemVisibilityChecked(), content(node)] for node in group.children()]


def tree_of_project(path):
    other = core.QgsProject()
    assert other.read(path)
    return tree(other.layerTreeRoot())


def run(name, parameters, selected_only=False, load=True):
    import processing

    said = {"info": [], "warnings": [], "progress": [], "steps": [], "error": None}

    class Feedback(core.QgsProcessingFeedback):
        def pushInfo(self, text):
            said["info"].append(text)

        def pushWarning(self, text):
            said["warnings"].append(text)

        def setProgressText(self, text):
            said["steps"].append(text)

    feedback = Feedback()
    feedback.progressChanged.connect(said["progress"].append)
    if selected_only:
        parameters["INPUT"] = core.QgsProcessingFeatureSourceDefinition(parameters["INPUT"], True)
    try:
        how = processing.runAndLoadResults if load else processing.run
        said["results"] = how(algorithm(name), parameters, feedback=feedback)
    except core.QgsProcessingException as error:
        said["error"] = str(error)
    return said


def _model(layer, output):
    """Keep the strong reports, map them, and take the centres of the zones."""
    model, source = core.QgsProcessingModelAlgorithm("model"), core.QgsProcessingModelChildParameterSource
    steps = {
        "native:extractbyexpression": {"INPUT": layer, "EXPRESSION": "grade > 5"},
        "isomap:map": {"INPUT": ("native:extractbyexpression", "OUTPUT"), "METHOD": "kriging", "OUTPUT": output},
        "native:centroids": {"INPUT": ("isomap:map", "ISOSEISMALS"), "OUTPUT": output + "-centres.geojson"},
    }
    for name, values in steps.items():
        step = core.QgsProcessingModelChildAlgorithm(name)
        step.setChildId(name)
        for key, value in values.items():
            given = source.fromChildOutput(*value) if isinstance(value, tuple) else source.fromStaticValue(value)
            step.addParameterSources(key, [given])
        if name == "native:centroids":
            final = core.QgsProcessingModelOutput("centres")
            final.setChildOutputName("OUTPUT")
            step.setModelOutputs({"centres": final})
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    return model


def run_model_in_background(layer, output):
    """Saved and opened again, and run as the dialog runs it."""
    from processing.gui.Postprocessing import handleAlgorithmResults
    from processing.tools.dataobjects import createContext

    model = core.QgsProcessingModelAlgorithm()
    assert _model(layer, output).toFile(output + ".model3") and model.fromFile(output + ".model3")
    feedback, ended = core.QgsProcessingFeedback(), []
    context = createContext(feedback)
    (centres,) = model.destinationParameterDefinitions()
    task = core.QgsProcessingAlgRunnerTask(model, {centres.name(): output + "-centres.geojson"}, context, feedback)
    task.executed.connect(lambda ok, results: ended.append(ok))
    core.QgsApplication.taskManager().addTask(task)
    _until(lambda: ended and not core.QgsApplication.taskManager().countActiveTasks())
    QThreadPool.globalInstance().waitForDone()
    handleAlgorithmResults(model, context, feedback)
    return ended[0] or feedback.textLog()


def run_dialog(name, parameters, cancel_at=None):
    """Fill in the real dialog and press Run. The log is returned."""
    from processing.gui.AlgorithmDialog import AlgorithmDialog
    from qgis.PyQt.QtWidgets import QTextEdit

    dialog = AlgorithmDialog(algorithm(name))
    dialog.show()
    dialog.setParameters(parameters)
    log, timer = dialog.findChild(QTextEdit, "txtLog"), QTimer()
    timer.timeout.connect(lambda: cancel_at and cancel_at in log.toPlainText() and dialog.cancelButton().click())
    timer.start(20)
    dialog.runButton().click()
    _until(lambda: dialog.runButton().isEnabled())
    timer.stop()
    text = log.toPlainText()
    dialog.close()
    return text


def run_batch(name, rows):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from qgis.PyQt.QtWidgets import QTextEdit

    dialog = BatchAlgorithmDialog(algorithm(name))
    panel = dialog.mainWidget()
    panel.addRow(len(rows) - panel.batchRowCount())
    for number, row in enumerate(rows):
        for key, value in row.items():
            column = panel.parameter_to_column[key]
            if key == "OUTPUT":
                panel.tblParameters.cellWidget(number + 1, column).setValue(value)
            else:
                panel.wrappers[number][column].setParameterValue(value, core.QgsProcessingContext())
    dialog.runAlgorithm()
    log = dialog.findChild(QTextEdit, "txtLog")
    _until(lambda: "Batch execution completed" in log.toPlainText())
    return log.toPlainText()


def reload():
    (name,) = qgis.utils.available_plugins
    registry = core.QgsApplication.processingRegistry()
    assert qgis.utils.unloadPlugin(name)
    was_removed = registry.providerById("isomap") is None
    assert qgis.utils.loadPlugin(name) and qgis.utils.startProcessingPlugin(name)
    return was_removed and sorted(each.id() for each in registry.providerById("isomap").algorithms())


def _until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        core.QgsApplication.processEvents()
        time.sleep(0.01)


if __name__ == "__main__":
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    faulthandler.enable()
    # Qt's objects may be destroyed only on their own thread, so garbage is collected between calls.
    gc.disable()
    application = core.QgsApplication([], True)
    application.initQgis()
    start(sys.argv[1])
    for line in sys.stdin:
        function, arguments, keywords = json.loads(line)
        try:
            answer = {"value": globals()[function](*arguments, **keywords)}
        except Exception:
            answer = {"traceback": traceback.format_exc()}
        print(json.dumps(answer, default=str), file=answers, flush=True)
        gc.collect()
    os._exit(0)
