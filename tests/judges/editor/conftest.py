"""Starts the server that EXPRESS_XMI names on a copy of the workshop, through pytest-lsp."""

import asyncio
import os
import shutil
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from session import Session

WORKSHOP = Path(__file__).parents[2] / "fixtures" / "workshop"


@pytest_lsp.fixture(
    config=pytest_lsp.ClientServerConfig(server_command=[os.environ["EXPRESS_XMI"], "lsp"])
)
async def client(lsp_client: pytest_lsp.LanguageClient, tmp_path):
    root = shutil.copytree(WORKSHOP, tmp_path / "wörk shop")
    await lsp_client.initialize_session(
        types.InitializeParams(
            capabilities=pytest_lsp.client_capabilities("visual-studio-code"),
            root_uri=root.as_uri(),
        )
    )
    lsp_client.session = Session(lsp_client, root)
    yield
    await asyncio.wait_for(lsp_client.shutdown_session(), 30)


@pytest.fixture
def session(client):
    return client.session
