package org.onosproject.trill.web;

import java.util.List;
import org.onosproject.ui.UiExtension;
import org.onosproject.ui.UiExtensionService;
import org.onosproject.ui.UiView;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Adds the view to the menu of ONOS's classic GUI. Without a GUI, this never activates. */
@Component(
        immediate = true,
        service = {})
public final class ClassicGui {
    @Reference UiExtensionService gui;

    private final UiExtension extension =
            new UiExtension.Builder(
                            ClassicGui.class.getClassLoader(),
                            List.of(
                                    new UiView(
                                            UiView.Category.NETWORK,
                                            "trill",
                                            "TRILL Campus",
                                            "nav_topo")))
                    .resourcePath("trill")
                    .build();

    @Activate
    void activate() {
        gui.register(extension);
    }

    @Deactivate
    void deactivate() {
        gui.unregister(extension);
    }
}
