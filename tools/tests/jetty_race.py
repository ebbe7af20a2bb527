"""Makes Jetty lose the application's web bundle when a node next starts with Karaf's cache kept."""
import subprocess
import zipfile
from pathlib import Path

from trill_lab import karaf

SYMPTOM = "LoginService has different IdentityService"
MANIFEST = """Bundle-ManifestVersion: 2
Bundle-SymbolicName: trill.tests.race
Fragment-Host: org.ops4j.pax.web.pax-web-jetty
"""


def install(node, folder):
    """Adds HeldLoginService to the running node's cache, which the lab's next launch erases."""
    subprocess.run(["javac", "--release", "11", "-proc:none", "-cp", f"{karaf.TARGET}/bundles/container/*",
                    "-d", folder, Path(__file__).with_name("HeldLoginService.java")], check=True)
    with zipfile.ZipFile(folder / "race.jar", "w") as jar:
        jar.writestr("META-INF/MANIFEST.MF", MANIFEST)
        jar.write(folder / "trill/tests/HeldLoginService.class", "trill/tests/HeldLoginService.class")
    node.execute(f"bundle:install {(folder / 'race.jar').as_uri()}")


def arm(node):
    """Has the stopped node use that class."""
    settings = node.folder / "etc/jetty.xml"
    settings.write_text(settings.read_text().replace("org.eclipse.jetty.jaas.JAASLoginService",
                                                     "trill.tests.HeldLoginService"))
