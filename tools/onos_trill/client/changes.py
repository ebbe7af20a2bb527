"""The changes of a campus. Each function only describes one: `Client.apply` makes it, and `Client.dry_run` shows it."""
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from . import paths
from .model import (Campus, CampusConfig, CampusPatch, EndpointRequest, EndpointView, MirrorConfig, PortConfig,
                    RBridgeConfig, Stored, StoredEndpoint, StoredTenant, TenantRequest, TenantView)

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Change(Generic[T]):
    """`T` is the type of its answer."""

    method: str
    path: str
    body: object = None


def put_tenant(name: str, tenant: TenantRequest | TenantView) -> Change[StoredTenant]:
    """Adds a tenant, or replaces it whole."""
    return Change("PUT", f"tenants/{paths.name(name)}", tenant)


def withdraw(name: str) -> Change[Stored]:
    return Change("DELETE", f"tenants/{paths.name(name)}")


def patch_tenants(tenants: Mapping[str, TenantRequest | None]) -> Change[Stored]:
    """Adds or replaces these tenants, and withdraws those that are None, in one change."""
    return Change("PATCH", "tenants", dict(tenants))


def attach(tenant: str, port: str, endpoint: EndpointRequest | EndpointView) -> Change[StoredEndpoint]:
    """Adds an endpoint to a tenant, or replaces the one on that port."""
    return Change("PUT", paths.endpoint(tenant, port), endpoint)


def detach(tenant: str, port: str) -> Change[Stored]:
    return Change("DELETE", paths.endpoint(tenant, port))


def put_config(config: CampusConfig) -> Change[Stored]:
    return Change("PUT", "config", config)


def patch_config(patch: Mapping[str, object]) -> Change[Stored]:
    """A JSON merge patch, in which None removes a key."""
    return Change("PATCH", "config", dict(patch))


def put_port_config(port: str, config: PortConfig) -> Change[Stored]:
    return Change("PUT", f"config/ports/{paths.port(port)}", config)


def put_rbridge_config(device: str, config: RBridgeConfig) -> Change[Stored]:
    return Change("PUT", f"config/rbridges/{paths.name(device)}", config)


def put_mirror(name: str, mirror: MirrorConfig) -> Change[Stored]:
    """Copies the frames of a port or an endpoint to another port."""
    return Change("PUT", f"mirrors/{paths.name(name)}", mirror)


def remove_mirror(name: str) -> Change[Stored]:
    return Change("DELETE", f"mirrors/{paths.name(name)}")


def put_campus(campus: Campus) -> Change[Stored]:
    """Replaces the configuration and all tenants."""
    return Change("PUT", "campus", campus)


def patch_campus(patch: CampusPatch) -> Change[Stored]:
    """Replaces the configuration, if it is given, and only the tenants that are named."""
    return Change("PATCH", "campus", patch)


def drain(device: str) -> Change[Stored]:
    """Moves traffic off a switch."""
    return Change("POST", f"rbridges/{paths.name(device)}/drain")


def restore(device: str) -> Change[Stored]:
    """Puts a drained switch back in service."""
    return Change("POST", f"rbridges/{paths.name(device)}/restore")


def forget(device: str) -> Change[Stored]:
    """Forgets a switch that is gone for good."""
    return Change("DELETE", f"rbridges/{paths.name(device)}")


def dismiss(port: str) -> Change[Stored]:
    """Forgets a trunk that is down for good, or a port's label mismatch or former name."""
    return Change("DELETE", f"links/{paths.port(port)}")


def rollback(version: int) -> Change[Stored]:
    """Returns the configuration and every tenant to that version."""
    return Change("POST", f"history/{version:d}/rollback")


def confirm(version: int) -> Change[Stored]:
    """Keeps a change that was made with `confirm_within`."""
    return Change("POST", f"history/{version:d}/confirm")


def undo(version: int) -> Change[Stored]:
    """Undoes such a change now."""
    return Change("POST", f"history/{version:d}/undo")
